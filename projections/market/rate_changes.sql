-- The rate change on layers that were renewed on unchanged terms, so that changes in the mix of business do not affect
-- it.
-- policies: The number of layers bound with the same asset, value, attachment and limit as a year before.
-- premium: Their premium.
-- expiring_premium: What the same shares of those layers cost a year before.
-- rate_change: Premium over expiring premium, less 1.
-- order: path, year
-- record: all
-- unless: renewals_reported
WITH placed AS (
    SELECT
        run, path, day // 360 + 1 AS year, asset_id, layer, value, attachment, layer_limit,
        sum(premium) AS premium, sum(share) AS share
    FROM policy_bound
    GROUP BY ALL
),
renewed AS (
    SELECT
        run, path, year, count(*) AS policies, sum(placed.premium) AS premium,
        sum((expiring.premium * 100)::HUGEINT * placed.share // expiring.share)::DECIMAL(36, 0) * 0.01 AS expiring_premium
    FROM placed
    JOIN (SELECT * REPLACE (year + 1 AS year) FROM placed) AS expiring
        USING (run, path, year, asset_id, layer, value, attachment, layer_limit)
    GROUP BY run, path, year
    UNION ALL
    SELECT run, path, day // 360 + 1, policies, premium, expiring_premium
    FROM renewals_reported
    WHERE policies > 0 AND run IN (SELECT run FROM runs WHERE record = 'summary')
)
SELECT
    run, path, year::INTEGER AS year, policies, premium, expiring_premium,
    premium::DOUBLE / nullif(expiring_premium, 0)::DOUBLE - 1 AS rate_change
FROM renewed
