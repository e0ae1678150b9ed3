-- The insureds that have balance sheets, year by year.
-- buyers: Those still in business at the start of the year.
-- ruined: Those that ended it with no equity. A going concern is then replaced.
-- mean_retention: The mean share of the first layer that they chose to keep.
-- premium: Premium paid.
-- retained: Damage that they bore.
-- log_growth: The mean log growth of their equity, with ruin counted as `ruin_share` of it left.
-- order: path, year
-- in_summary: Without `[shopping]` or `[solvency]` its `mean_retention` is NULL.
-- unless: layer_year_closed
WITH chosen AS (
    SELECT run, path, year, weighted_avg(retention, choices) AS mean_retention FROM retentions GROUP BY run, path, year
),
closed AS (
    SELECT
        run, path, day // 360 + 1 AS year, count(*) AS buyers, count(*) FILTER (equity <= 0) AS ruined,
        sum(premium) AS premium, sum(retained) AS retained,
        avg(ln(greatest(equity::DOUBLE / opening_equity::DOUBLE, ruin_share))) AS log_growth
    FROM buyer_year_closed
    JOIN (SELECT run, first_day, last_day, (scenario ->> '$.buyers.ruin_share')::DOUBLE AS ruin_share FROM eras) USING (run)
    WHERE day BETWEEN first_day AND last_day
    GROUP BY run, path, year
)
SELECT run, path, year, buyers, ruined, mean_retention, premium, retained, log_growth
FROM closed LEFT JOIN chosen USING (run, path, year)
