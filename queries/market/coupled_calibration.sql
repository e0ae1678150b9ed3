-- What are the key ratios of a market with reinsurers and buyers, after the warm-up? Combined ratios are net of
-- reinsurance.
-- run: Optional. The run's name.
-- in_summary: Without `[shopping]` or `[solvency]` it has no share of the commonest retention.
-- unless: layer_year_closed
WITH counted AS (SELECT run, path, day // 360 + 1 AS year FROM market_year_closed WHERE NOT warmup AND run = coalesce($run, run)),
years AS (
    SELECT
        run, path, year, sum(gross_written) AS premium,
        sum(net_claims + expenses)::DOUBLE / nullif(sum(net_written), 0)::DOUBLE AS ratio
    FROM gross_and_net JOIN counted USING (run, path, year) GROUP BY run, path, year
),
market AS (
    SELECT
        run, count(*) AS paths, avg(mean) AS mean_combined_ratio, avg(sd) AS sd_within_path, avg(above) AS years_above_one,
        sum(premium) AS premium
    FROM (
        SELECT run, avg(ratio) AS mean, stddev(ratio) AS sd, avg((ratio > 1)::INTEGER) AS above, sum(premium) AS premium
        FROM years GROUP BY run, path
    )
    GROUP BY run
),
outward AS (
    SELECT
        run, sum(claims)::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS reinsurers_loss_ratio,
        avg(defaulted::INTEGER) FILTER (closing > 0 OR defaulted) AS reinsurers_failure_rate
    FROM reinsurers JOIN counted USING (run, path, year) GROUP BY run
),
buyers AS (
    SELECT run, sum(premium) AS paid, median(ln(greatest(equity::DOUBLE / opening_equity::DOUBLE, 1e-9))) AS median_log_growth
    FROM (SELECT *, day // 360 + 1 AS year FROM buyer_year_closed) JOIN counted USING (run, path, year) GROUP BY run
),
chosen AS (
    SELECT run, max(choices) / sum(choices) AS commonest_retention_share
    FROM (SELECT run, sum(choices) AS choices FROM retentions JOIN counted USING (run, path, year) GROUP BY run, retention)
    GROUP BY run
)
SELECT
    run, paths, mean_combined_ratio, sd_within_path, years_above_one, reinsurers_loss_ratio, reinsurers_failure_rate,
    paid::DOUBLE / nullif(premium, 0)::DOUBLE AS buyers_premium_share, median_log_growth, commonest_retention_share
FROM market LEFT JOIN outward USING (run) LEFT JOIN buyers USING (run) LEFT JOIN chosen USING (run)
ORDER BY run
