-- Figures that sum up each path after the warm-up, for comparing one run with another.
-- measure: The figure's name.
-- value: Its value on this path.
-- order: path, measure
-- in_summary: It lacks the measures `price_dispersion` and `lead_kept`.
WITH counted AS (SELECT run, path, day // 360 + 1 AS year FROM market_year_closed WHERE NOT warmup),
years AS (
    SELECT
        run, path, insolvencies, entrants, claims_unpaid, combined_ratio, rate_on_line, avt, next_avt_factor,
        lag(avt) OVER (PARTITION BY run, path ORDER BY year) AS last_avt
    FROM year_stats WHERE NOT warmup
),
market AS (
    SELECT
        run, path, avg(combined_ratio) AS mean_combined_ratio, stddev(combined_ratio) AS combined_ratio_sd,
        avg(rate_on_line) AS mean_rate_on_line, stddev(rate_on_line) / avg(rate_on_line) AS rate_cv, stddev(avt) AS avt_sd,
        regr_slope(avt, last_avt) AS avt_persistence, sum(insolvencies)::DOUBLE AS insolvencies,
        sum(claims_unpaid)::DOUBLE AS claims_unpaid, avg(entrants) FILTER (next_avt_factor > 1) AS entry_when_hard,
        avg(entrants) FILTER (next_avt_factor <= 1) AS entry_when_soft
    FROM years GROUP BY run, path
),
prices AS (
    SELECT run, path, submission_id, stddev(premium::DOUBLE) / nullif(avg(premium::DOUBLE), 0) AS cv
    FROM (
        SELECT run, path, day // 360 + 1 AS year, submission_id, premium FROM line_offered
        UNION ALL SELECT run, path, day // 360 + 1, submission_id, premium FROM line_declined
    ) JOIN counted USING (run, path, year)
    GROUP BY run, path, submission_id
),
leads AS (
    SELECT run, path, day // 360 + 1 AS year, insurer_id = lag(insurer_id) OVER (PARTITION BY run, path, asset_id, layer ORDER BY seq) AS kept
    FROM policy_bound WHERE leads
),
worst AS (
    SELECT run, path, max(gross_claims::DOUBLE) AS gross, max(net_claims::DOUBLE) AS net
    FROM (
        SELECT run, path, year, sum(gross_claims) AS gross_claims, sum(net_claims) AS net_claims
        FROM gross_and_net JOIN counted USING (run, path, year) GROUP BY run, path, year
    )
    GROUP BY run, path
)
SELECT
    run, path,
    unnest([
        'mean_combined_ratio', 'combined_ratio_sd', 'mean_rate_on_line', 'rate_cv', 'avt_sd', 'avt_persistence',
        'insolvencies', 'claims_unpaid', 'entry_when_hard', 'entry_when_soft'
    ]) AS measure,
    unnest([
        mean_combined_ratio, combined_ratio_sd, mean_rate_on_line, rate_cv, avt_sd, avt_persistence,
        insolvencies, claims_unpaid, entry_when_hard, entry_when_soft
    ]) AS value
FROM market
UNION ALL SELECT run, path, 'price_dispersion', avg(cv) FROM prices GROUP BY run, path
UNION ALL SELECT run, path, 'lead_kept', avg(kept::INTEGER) FROM leads JOIN counted USING (run, path, year) GROUP BY run, path
UNION ALL SELECT run, path, 'worst_year_relief', gross - net FROM worst
UNION ALL
SELECT run, path, 'buyer_growth', sum(log_growth * buyers) / sum(buyers) FROM demand JOIN counted USING (run, path, year) GROUP BY run, path
