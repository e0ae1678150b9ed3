-- How each path completes the triangle: each origin's claims at the end of each year in which it had payments.
-- class: The class.
-- origin: The origin.
-- year: The year after the valuation, from 1.
-- paid: The year's payments.
-- cumulative: All that has been paid for the origin, including before the valuation.
-- reserve: Its reserve at the year's end.
-- ultimate: The cumulative amount plus the reserve.
-- order: path, class, origin, year
-- record: all
WITH payments AS (
    SELECT run, path, class_name AS class, origin, day // 360 + 1 AS year, sum(amount)::DECIMAL(18, 2) AS paid
    FROM claims_paid
    GROUP BY ALL
),
reserves AS (
    SELECT run, path, class_name AS class, origin, day // 360 + 1 AS year, reserve FROM reserve_revised
)
SELECT
    run,
    path,
    class,
    origin,
    year,
    paid,
    (latest + sum(paid) OVER (PARTITION BY run, path, class, origin ORDER BY year))::DECIMAL(18, 2) AS cumulative,
    reserve,
    cumulative + reserve AS ultimate
FROM payments
JOIN reserves USING (run, path, class, origin, year)
JOIN (SELECT run, class, origin, latest FROM valued_origins) USING (run, class, origin)
