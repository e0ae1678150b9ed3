-- Claims for each line and layer, by the year in which they occurred. A summary run has this view only with
-- `[shopping]` or `[solvency]`.
-- line: The line of business.
-- tower: How many layers the tower has.
-- layer: The layer's place in the tower, from 1.
-- expected: The claims that the insurers priced for, on the days of cover that fell in this year.
-- actual: Claims incurred.
-- claim_count: The number of claims, each counted once however many insurers share it.
-- order: path, year, line, tower, layer
-- record: all
-- unless: layer_year_closed
WITH written AS (
    SELECT
        run, path, day // 360 + 1 AS year, line, tower, layer, sum(expected_loss) AS expected,
        sum((expected_loss::DECIMAL(30, 2) * 100)::HUGEINT * (day % 360) // 360)::DECIMAL(36, 0) * 0.01 AS later
    FROM policy_bound JOIN tower_heights USING (run, path, asset_id)
    GROUP BY run, path, year, line, tower, layer
),
entries AS (
    SELECT run, path, year, line, tower, layer, expected - later AS expected FROM written
    UNION ALL BY NAME
    SELECT run, path, year, line, tower, layer, later AS expected
    FROM (SELECT * REPLACE (year + 1 AS year) FROM written) SEMI JOIN year_end USING (run, path, year)
    UNION ALL BY NAME
    SELECT
        run, path, day // 360 + 1 AS year, line, tower, layer, sum(amount) AS actual,
        count(*) FILTER (insurer_id = lead_id) AS claim_count
    FROM claim_notified
    JOIN (SELECT run, path, policy_id, asset_id, layer, insurer_id AS lead_id FROM policy_bound WHERE leads) USING (run, path, policy_id, asset_id)
    JOIN tower_heights USING (run, path, asset_id)
    GROUP BY run, path, year, line, tower, layer
    UNION ALL BY NAME
    SELECT run, path, day // 360 + 1 AS year, line, tower, layer, expected, actual, claim_count
    FROM layer_year_closed WHERE run IN (SELECT run FROM runs WHERE record = 'summary')
)
SELECT
    run, path, year::INTEGER AS year, line, tower, layer, coalesce(sum(expected), 0) AS expected,
    coalesce(sum(actual), 0) AS actual, coalesce(sum(claim_count), 0)::BIGINT AS claim_count
FROM entries
GROUP BY run, path, year, line, tower, layer
HAVING sum(expected) > 0 OR sum(claim_count) > 0
