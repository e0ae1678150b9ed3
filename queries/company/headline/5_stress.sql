-- The fork against its parent, with mean own funds and the median solvency ratio before each year's dividends:
-- behind: * = from stress_solvency where year
SELECT * EXCLUDE (run, breach_probability_before, breach_probability) FROM stress_solvency ORDER BY year
