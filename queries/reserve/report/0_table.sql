-- The reserves, for up to ten of the largest classes.
-- chart: table
-- paper: first
-- key: title
SELECT
    class,
    reserve,
    simulated_error AS standard_deviation,
    if(discounted_reserve <> reserve, discounted_reserve, NULL) AS discounted_reserve,
    nullif(risk_margin, 0) AS risk_margin
FROM reserve_summary
ORDER BY reserve DESC, class
LIMIT 10
