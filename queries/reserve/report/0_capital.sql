-- At {level}%, reserve risk needs {one_year} of capital over one year, and {ultimate} to ultimate.
-- paper: first
-- behind: one_year = reserve_total.capital where horizon=one_year
-- behind: ultimate = reserve_total.capital where horizon=ultimate
SELECT
    format('{:g}', 100 * level) AS level,
    max(capital) FILTER (horizon = 'one_year') AS one_year,
    max(capital) FILTER (horizon = 'ultimate') AS ultimate
FROM reserve_total JOIN reserve_settings USING (run)
GROUP BY reserve_settings.level
