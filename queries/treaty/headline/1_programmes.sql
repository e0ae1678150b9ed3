-- The year's loss, net of recoveries:
SELECT programme, mean, var_995, tvar_995, capital, capital_low, capital_high
FROM treaty_summary
ORDER BY programme <> 'gross', programme
