-- The triangles have the calibrated range, which is wider than Mack's, since it was fitted to real outcomes.
-- headline: yes
SELECT 1 AS is_calibrated
FROM runs, json_each(scenario, '$.classes') AS each
WHERE (each.value -> '$.reserves.triangle') IS NOT NULL AND (each.value ->> '$.reserves.uncertainty') = 'calibrated'
