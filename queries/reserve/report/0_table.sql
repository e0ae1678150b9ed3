-- The reserves, for up to ten of the largest classes.
-- chart: table
-- paper: first
-- key: title
-- behind: standard_deviation = reserve_summary.simulated_error where class
-- behind: * = reserve_summary.* where class
SELECT
    class,
    reserve,
    simulated_error AS standard_deviation,
    if(discounted_reserve <> reserve, discounted_reserve, NULL) AS discounted_reserve,
    nullif(risk_margin, 0) AS risk_margin
FROM reserve_summary
ORDER BY reserve DESC, class
LIMIT 10
