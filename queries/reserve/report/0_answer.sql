-- The reserve is {reserve}. The simulated payments have a standard deviation of {simulated_error}.
-- paper: first
SELECT reserve, simulated_error FROM reserve_total WHERE horizon = 'ultimate'
