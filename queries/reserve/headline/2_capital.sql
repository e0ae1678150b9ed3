-- Capital for all the classes together (value at risk less the mean):
-- behind: reserve = reserve_summary.reserve
-- behind: * = reserve_total.* where horizon
SELECT horizon, reserve, capital, capital_low, capital_high FROM reserve_total WHERE capital IS NOT NULL ORDER BY horizon
