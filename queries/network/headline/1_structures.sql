-- [Results, as means over the shocks|What the shock did]:
-- behind: spiral_multiplier = from network_summary.* where structure
-- behind: * = mean of network_summary.* where structure
SELECT
    structure, avg(shock) AS shock, avg(liabilities) AS liabilities, avg(defaults) AS defaults, avg(uncovered) AS uncovered,
    round(avg(spiral_multiplier), 2) AS spiral_multiplier, bool_and(unique_solution) AS "unique"
FROM network_summary
GROUP BY structure
ORDER BY structure
