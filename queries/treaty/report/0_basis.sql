-- The gross claims need {capital} of capital, which is their {measure} at {level}% less their mean.
-- behind: capital = treaty_summary.capital where programme=gross
SELECT capital, if(measure = 'var', 'VaR', 'TVaR') AS measure, format('{:g}', 100 * level) AS level
FROM treaty_summary JOIN treaty_settings USING (run)
WHERE programme = 'gross'
