-- Capital for the fall in own funds:
-- behind: * = company_capital.* where horizon
SELECT horizon, capital, capital_low, capital_high, expected_profit, solvency_ratio FROM company_capital ORDER BY horizon
