-- Actual claims against those expected in pricing, over all paths and years. A ratio far from 1 is a result of the
-- model, not an error in the log.
-- subject: `line`, `layer`, `treaty` or, with `pricing.from_perils`, `peril`.
-- name: The name of the line or the peril; the layer's place in its tower, from 1; or `programme.treaty`.
-- expected: The claims that the insurers priced for, on the days of cover that have run. For a treaty, the recovery
--     expected in its rating.
-- actual: Claims incurred. For a treaty, the recoveries owed.
-- ratio: Actual over expected.
-- ratio_low: The low end of the ratio's 95% interval, estimated from how much the years differ. The interval cannot
--     allow for a catastrophe that never occurred.
-- ratio_high: The high end of that interval; NULL for a peril without a claim.
-- order: subject, name
-- in_summary: It has no lines or layers without `[shopping]` or `[solvency]`.
-- unless: layer_year_closed
WITH years AS (
    SELECT
        run, path, year, if(grouping(line) = 0, 'line', 'layer') AS subject, coalesce(line, layer::VARCHAR) AS name,
        sum(expected) AS expected, sum(actual) AS actual, sum(claim_count) AS claims
    FROM layer_claims GROUP BY GROUPING SETS ((run, path, year, line), (run, path, year, layer))
    UNION ALL
    SELECT run, path, year, 'peril', peril, expected, actual, claim_count FROM peril_claims WHERE expected > 0 OR actual > 0
    UNION ALL
    SELECT run, path, year, 'treaty', programme || '.' || treaty AS name, sum(expected), sum(actual), sum(occurrences)
    FROM outward_treaties WHERE expected IS NOT NULL GROUP BY run, path, year, name
),
limits AS (
    SELECT
        run, if(grouping(line) = 0, 'line', 'layer') AS subject, coalesce(line, layer::VARCHAR) AS name,
        sum(sum_insured)::DOUBLE / sum(policies) AS mean_limit
    FROM layer_stats GROUP BY GROUPING SETS ((run, line), (run, layer))
    UNION ALL
    -- A peril that has not struck may be a catastrophe, one of which can cost many years of its expected claims.
    SELECT run, 'peril', peril, NULL FROM peril_claims GROUP BY run, peril
    UNION ALL
    SELECT run, 'treaty', programme || '.' || treaty AS name, avg(share * coalesce(layer_limit, annual_cover))
    FROM outward_terms GROUP BY run, name
),
totals AS (
    SELECT
        run, subject, name, sum(expected) AS expected, sum(actual) AS actual, any_value(pooled) AS ratio,
        -- The effective claim count: how many equal claims would give the same variance, capped at the actual count.
        least(sum(claims), pow(sum(actual)::DOUBLE, 2) * (count(*) - 1) / count(*)
            / nullif(fsum(pow(actual::DOUBLE - pooled * expected::DOUBLE, 2) ORDER BY path, year), 0)) AS equal_claims,
        count(*) AS years
    FROM (
        SELECT *, (sum(actual) OVER alike)::DOUBLE / nullif(sum(expected) OVER alike, 0)::DOUBLE AS pooled
        FROM years WINDOW alike AS (PARTITION BY run, subject, name)
    )
    GROUP BY run, subject, name
)
-- Byar's limits for a Poisson count. Without a claim, 3.69 total losses are still plausible.
SELECT
    run, subject, name, expected, actual, ratio,
    CASE WHEN actual > 0 THEN ratio * pow(greatest(1 - 1 / (9 * k) - z / (3 * sqrt(k)), 0), 3) ELSE ratio END AS ratio_low,
    CASE
        WHEN actual > 0 THEN ratio * (k + 1) / k * pow(1 - 1 / (9 * (k + 1)) + z / (3 * sqrt(k + 1)), 3)
        ELSE 3.69 * mean_limit / nullif(expected, 0)::DOUBLE
    END AS ratio_high
FROM (SELECT *, greatest(equal_claims, 1) AS k, 1.96 + 2.37 / greatest(years - 1, 1) AS z FROM totals)
JOIN limits USING (run, subject, name)
