-- The same treaties, calculated without simulation:
-- needs: exact_figures
-- behind: * = from exact_layers where programme, treaty
SELECT programme, treaty, expected_recovery, premium, commission, error
FROM exact_layers WHERE expected_recovery IS NOT NULL
ORDER BY programme, treaty
