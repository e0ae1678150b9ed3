-- Annual claims net of recoveries, and the capital that they need:
SELECT programme, mean, var_995, tvar_995, capital AS claims_capital, capital_low AS low, capital_high AS high
FROM treaty_summary
ORDER BY programme <> 'gross', programme
