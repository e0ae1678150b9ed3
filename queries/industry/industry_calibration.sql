-- How does the industry compare with Lloyd's, in the years after the warm-up?
-- run: Optional. The run's name.
WITH by_path AS (
    SELECT
        run,
        path,
        avg(combined_ratio) AS mean,
        avg(net_combined_ratio) AS net_mean,
        stddev_samp(combined_ratio) AS deviation,
        avg((combined_ratio > 1)::INTEGER) AS above,
        sum(failures) AS failures,
        sum(insurers) AS insurer_years,
        sum(catastrophe_claims) AS catastrophe_claims,
        sum(claims) AS claims
    FROM industry_years
    WHERE NOT warmup AND run = coalesce($run, run)
    GROUP BY run, path
)
SELECT
    run,
    count(*) AS paths,
    avg(mean) AS mean_combined_ratio,
    avg(net_mean) AS net_combined_ratio,
    avg(deviation) AS sd_within_path,
    avg(above) AS years_above_one,
    sum(failures) / nullif(sum(insurer_years), 0) AS insolvency_rate,
    sum(catastrophe_claims)::DOUBLE / nullif(sum(claims), 0)::DOUBLE AS catastrophe_share
FROM by_path
GROUP BY run
ORDER BY run
