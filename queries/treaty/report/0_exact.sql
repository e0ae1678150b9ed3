-- Calculated without simulation, the mean gross loss is {mean} and the gross capital is {capital}.
SELECT mean, capital FROM exact_summary WHERE programme = 'gross'
