-- The company needs {one_year} of capital over one year, and {ultimate} to ultimate. Capital is the {measure} at {level}% of the fall in its own funds.
-- paper: first
-- behind: one_year = company_capital.capital where horizon=one_year
-- behind: ultimate = company_capital.capital where horizon=ultimate
SELECT
    max(capital) FILTER (horizon = 'one_year') AS one_year,
    max(capital) FILTER (horizon = 'ultimate') AS ultimate,
    if(measure = 'var', 'VaR', 'TVaR') AS measure,
    format('{:g}', 100 * level) AS level
FROM company_capital JOIN company_settings USING (run)
WHERE NOT is_stressed
GROUP BY company_settings.measure, company_settings.level
