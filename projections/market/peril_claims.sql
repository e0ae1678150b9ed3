-- Each peril's actual claims against those expected in pricing, by the year in which they occurred. It needs
-- `pricing.from_perils`.
-- peril: The peril.
-- catastrophe: Whether the peril is a catastrophe peril.
-- expected: The claims that the insurers priced for, spread evenly over each policy's days.
-- actual: Claims incurred.
-- claim_count: The number of claims, each counted once however many insurers share it.
-- order: path, year, peril
WITH kinds AS (
    SELECT run, peril.key AS peril, (peril.value ->> 'kind') = 'catastrophe' AS catastrophe
    FROM runs, json_each(scenario, '$.perils') AS peril
)
SELECT run, path, day // 360 + 1 AS year, peril, catastrophe, expected, actual, claim_count
FROM peril_year_closed JOIN kinds USING (run, peril)
