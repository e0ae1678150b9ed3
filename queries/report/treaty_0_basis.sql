-- It needs {capital} of capital.
-- model: treaty
SELECT capital FROM treaty_summary WHERE programme = 'gross'
