-- Capital over one year and to ultimate, with 95% intervals.
-- chart: table
-- paper: first
-- key: title
-- behind: low, high = from company_capital.capital where horizon
-- behind: * = company_capital.* where horizon
SELECT horizon, capital, capital_low AS low, capital_high AS high, own_funds, solvency_ratio FROM company_capital ORDER BY horizon
