-- The figure that `diff --steps` follows by default: the market's capital, at the end of the last year that both runs have.
SELECT DISTINCT 'year_stats.capital' AS figure, year FROM year_end ORDER BY year DESC
