-- Reserve risk uses the calibrated range, which was fitted to real outcomes and is wider than Mack's.
-- headline: yes
SELECT 1 AS is_calibrated
FROM runs, json_each(scenario, '$.classes') AS each
WHERE (each.value -> '$.reserves.triangle') IS NOT NULL AND (each.value ->> '$.reserves.uncertainty') = 'calibrated'
