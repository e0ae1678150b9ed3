-- When the risk emerges: the standard deviation of each year's loss.
-- chart: lines x=year y=error colour=source panel=class
-- year: Years after the valuation
-- error: Standard deviation (currency)
-- behind: error = from reserve_cash_flows where class, year
SELECT class, unnest(['formula', 'simulation']) AS source, year, unnest([one_year_error, simulated_one_year_error]) AS error
FROM reserve_cash_flows SEMI JOIN largest_classes USING (class)
ORDER BY class, source, year
