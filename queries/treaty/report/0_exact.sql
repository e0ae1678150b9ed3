-- Without simulation, the gross mean is {mean} and its capital {capital}.
SELECT mean, capital FROM exact_summary WHERE programme = 'gross'
