-- The figure that `diff --steps` follows by default: the industry's capital, at the end of the last year that both runs have.
SELECT DISTINCT 'industry_years.capital' AS figure, year FROM year_end ORDER BY year DESC
