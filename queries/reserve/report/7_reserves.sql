-- Each class's reserve, with one simulated standard deviation on either side.
-- chart: bars label=class value=reserve low=reserve_low high=reserve_high
-- sweep: yes
-- reserve: Reserve (currency)
-- behind: * = reserve_summary.* where class
SELECT class, reserve, reserve - simulated_error AS reserve_low, reserve + simulated_error AS reserve_high
FROM reserve_summary
ORDER BY reserve DESC, class
LIMIT 30
