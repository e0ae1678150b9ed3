-- The reserve is {reserve}. The simulated payments have a standard deviation of {simulated_error}.
-- paper: first
-- behind: reserve = reserve_summary.reserve
-- behind: simulated_error = from reserve_paths.paid
--   is the standard deviation, over the paths, of what all classes pay in these rows.
SELECT reserve, simulated_error FROM reserve_total WHERE horizon = 'ultimate'
