-- {opening} [mean ]shock of {shock} leaves reinsurers owing {owed}. [On average|As a result,] {defaults} firms default, and {uncovered} of policyholders' claims go unpaid.
-- behind: shock, uncovered = mean of network_summary.* where structure
-- behind: owed = mean of network_summary.liabilities where structure
-- behind: defaults = from network_firms where structure, defaulted=true
SELECT
    if(structure = 'given', 'A', 'In the structure ' || structure || ', a') AS opening,
    avg(shock) AS shock, avg(liabilities) AS owed, round(avg(defaults), 1) AS defaults, avg(uncovered) AS uncovered,
    structure
FROM network_summary
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY structure
HAVING max(shock + liabilities) > 0 OR max(debts) = 0
