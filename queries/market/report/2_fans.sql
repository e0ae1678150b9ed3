-- The underwriting cycle over all paths: the median, and the middle 90%.
-- chart: lines x=year y=median low=p05 high=p95 panel=measure
-- year: Year
-- median: *
-- behind: median, p05, p95 = near year_stats.{measure} where year
SELECT measure, year, median(value) AS median, quantile_cont(value, 0.05) AS p05, quantile_cont(value, 0.95) AS p95
FROM (SELECT year, rate_on_line, avt, combined_ratio FROM year_stats) UNPIVOT (value FOR measure IN (rate_on_line, avt, combined_ratio))
WHERE (SELECT max(paths) FROM runs) > 1
GROUP BY measure, year
ORDER BY measure DESC, year
