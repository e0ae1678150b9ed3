-- Is there a cycle? This gives the autocorrelation of the rate on line after the warm-up, with each path's mean
-- removed.
-- run: Optional. The run's name.
WITH deviations AS (
    SELECT run, path, year, rate_on_line - avg(rate_on_line) OVER (PARTITION BY run, path) AS deviation
    FROM year_stats WHERE NOT warmup AND run = coalesce($run, run)
)
SELECT run, later.year - earlier.year AS lag_years, corr(earlier.deviation, later.deviation) AS autocorrelation
FROM deviations AS earlier JOIN deviations AS later USING (run, path)
WHERE later.year - earlier.year BETWEEN 1 AND 8
GROUP BY ALL
ORDER BY ALL
