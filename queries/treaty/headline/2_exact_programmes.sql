-- The same figures, calculated without simulation:
-- needs: exact_figures
-- behind: * = from exact_summary where programme
SELECT programme, mean, var_995, tvar_995, capital AS claims_capital, error
FROM exact_summary WHERE coalesce(mean, var_995) IS NOT NULL
ORDER BY programme <> 'gross', programme
