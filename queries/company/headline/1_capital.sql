-- Capital for the fall in own funds:
SELECT horizon, capital, capital_low, capital_high, expected_profit, solvency_ratio FROM company_capital ORDER BY horizon
