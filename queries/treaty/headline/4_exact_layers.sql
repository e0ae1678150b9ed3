-- The same treaties, calculated without simulation:
-- needs: exact_figures
SELECT programme, treaty, expected_recovery, premium, commission, error
FROM exact_layers WHERE expected_recovery IS NOT NULL
ORDER BY programme, treaty
