-- Capital over one year and to ultimate, with 95% intervals.
-- chart: table
-- paper: first
-- key: title
SELECT horizon, capital, capital_low AS low, capital_high AS high, own_funds, solvency_ratio FROM company_capital ORDER BY horizon
