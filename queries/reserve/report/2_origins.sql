-- Each origin's reserve, with one simulated standard deviation on either side.
-- chart: bars label=origin value=reserve low=reserve_low high=reserve_high panel=class
-- reserve: Reserve (currency)
-- behind: reserve = {figure} where class, origin
-- behind: * = reserve_by_origin.* where class, origin
SELECT class, origin, reserve, reserve - simulated_error AS reserve_low, reserve + simulated_error AS reserve_high,
    if(reserve = 0, 'reserve_by_origin', 'reserve_summary.reserve') AS _figure
FROM reserve_by_origin SEMI JOIN largest_classes USING (class)
ORDER BY class, place
