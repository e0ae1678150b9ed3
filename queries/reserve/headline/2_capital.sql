-- Capital for all the classes together (value at risk less the mean):
SELECT horizon, reserve, capital, capital_low, capital_high FROM reserve_total WHERE capital IS NOT NULL ORDER BY horizon
