-- Cumulative payments in the run-off, at each year's end: the median, and the middle 90% and 99% of the paths.
-- paper: first
-- chart: fan x=year y=median low=p5 high=p95 outer_low=p0_5 outer_high=p99_5
-- year: Years after the valuation
-- median: Paid since the valuation (currency)
-- behind: * = from {view} where year
--   is a quantile, over the paths, of all that is paid up to this year's end. These rows have this year's payments.
WITH paid AS (
    SELECT year, sum(sum(paid)::DOUBLE) OVER (PARTITION BY path ORDER BY year) AS to_date FROM run_off GROUP BY path, year
),
points AS (
    SELECT year, quantile_cont(to_date, [0.005, 0.05, 0.5, 0.95, 0.995]) AS at_level FROM paid GROUP BY year
    UNION ALL
    SELECT 0, [0, 0, 0, 0, 0]
)
SELECT year, at_level[1] AS p0_5, at_level[2] AS p5, at_level[3] AS median, at_level[4] AS p95, at_level[5] AS p99_5,
    if(year > 0, 'run_off', NULL) AS _view
FROM points
ORDER BY year
