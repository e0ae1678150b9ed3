-- The business in each line and layer, by the year in which its policies were bound. A summary run has this view only
-- with `[shopping]` or `[solvency]`.
-- line: The line of business.
-- tower: How many layers the tower has. Compare rates only between layers of towers with the same height.
-- layer: The layer's place in the tower, from 1.
-- policies: Policies bound.
-- panel_size: The mean number of insurers on a policy.
-- placed_share: The mean share of a policy that was placed.
-- sum_insured: Limit bound.
-- premium: Premium written.
-- rate_on_line: Premium over limit.
-- order: path, year, line, tower, layer
-- record: all
-- unless: layer_year_closed
SELECT
    run, path, day // 360 + 1 AS year, line, tower, layer, sum(leads::INTEGER)::BIGINT AS policies,
    count(*) / policies AS panel_size, sum(share) / policies / 10000 AS placed_share, sum(sum_insured) AS sum_insured,
    sum(premium) AS premium, sum(premium)::DOUBLE / nullif(sum(sum_insured), 0)::DOUBLE AS rate_on_line
FROM policy_bound
JOIN tower_heights USING (run, path, asset_id)
GROUP BY run, path, year, line, tower, layer
UNION ALL
SELECT
    run, path, day // 360 + 1, line, tower, layer, policies, signings / policies, placed / policies / 10000, sum_insured, premium,
    premium::DOUBLE / nullif(sum_insured, 0)::DOUBLE
FROM layer_year_closed
WHERE policies > 0 AND run IN (SELECT run FROM runs WHERE record = 'summary')
