-- The claims need {capital} of capital: the {measure} at {level}%, less that mean.
SELECT capital, if(measure = 'var', 'VaR', 'TVaR') AS measure, format('{:g}', 100 * level) AS level
FROM treaty_summary JOIN treaty_settings USING (run)
WHERE programme = 'gross'
