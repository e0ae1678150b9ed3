-- The gross loss averages {mean} a year, and needs {capital} of capital.
-- model: treaty
SELECT mean, capital FROM treaty_summary WHERE programme = 'gross'
