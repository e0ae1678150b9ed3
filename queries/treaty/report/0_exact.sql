-- Calculated without simulation, the mean gross loss is {mean} and the gross capital is {capital}.
-- behind: * = exact_summary.* where programme=gross
SELECT mean, capital FROM exact_summary WHERE programme = 'gross'
