-- The simulated errors are calibrated to real outcomes, so they are larger than the errors from the formulas.
-- headline: yes
SELECT 1 AS is_calibrated FROM runs WHERE list_contains(json_extract_string(scenario, '$.classes.*.uncertainty'), 'calibrated')
