-- Premium by the quarter in which cover began.
-- quarter: 1 to 4.
-- policies: Policies bound.
-- premium: Premium written.
-- order: path, year, quarter
-- record: all
SELECT
    run, path, day // 360 + 1 AS year, day % 360 // 90 + 1 AS quarter, sum(leads::INTEGER)::BIGINT AS policies,
    sum(premium) AS premium
FROM policy_bound
GROUP BY run, path, year, quarter
