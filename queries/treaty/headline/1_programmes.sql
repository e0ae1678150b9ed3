-- Annual claims net of recoveries, and the capital that they need:
-- behind: claims_capital = treaty_summary.capital where programme
-- behind: low, high = from treaty_summary.capital where programme
-- behind: * = treaty_summary.* where programme
SELECT programme, mean, var_995, tvar_995, capital AS claims_capital, capital_low AS low, capital_high AS high
FROM treaty_summary
ORDER BY programme <> 'gross', programme
