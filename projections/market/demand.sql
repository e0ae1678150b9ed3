-- The buyers (insureds that have balance sheets), year by year.
-- buyers: The number in business at the start of the year.
-- ruined: The number that ended the year with no equity. With `[buyers.going_concern]`, each is then replaced.
-- mean_retention: The mean share of the first layer that buyers chose to keep.
-- premium: Premium paid.
-- retained: Damage that the buyers bore themselves.
-- log_growth: The mean log growth of their equity. A ruined buyer counts as keeping `ruin_share` of its equity.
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
