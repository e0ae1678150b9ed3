-- How does the market compare with Lloyd's, in the years after the warm-up? The insolvency rate leaves out the years in
-- which an insurer was dormant and survived.
-- run: Optional. The run's name.
WITH paths AS (
    SELECT
        run, path, avg(combined_ratio) AS mean, stddev(combined_ratio) AS sd, avg((combined_ratio > 1)::INTEGER) AS above
    FROM year_stats WHERE NOT warmup AND run = coalesce($run, run) GROUP BY run, path
),
writing AS (
    SELECT run, avg(failed::INTEGER) AS failure_rate FROM insurer_years WHERE NOT warmup AND (failed OR NOT dormant) GROUP BY run
)
SELECT
    run, count(*) AS paths, avg(mean) AS mean_combined_ratio, avg(sd) AS sd_within_path, avg(above) AS years_above_one,
    any_value(failure_rate) AS insolvency_rate
FROM paths LEFT JOIN writing USING (run)
GROUP BY run
ORDER BY run
