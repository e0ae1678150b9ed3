-- Reserves, with standard errors from the formulas and from the simulation:
-- behind: * = reserve_summary.* where class
SELECT class, reserve, standard_error, simulated_error, one_year_error, simulated_one_year_error
FROM reserve_summary
ORDER BY class
