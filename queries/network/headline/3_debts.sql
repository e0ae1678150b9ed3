-- The largest debtors[, as means over the shocks]. What they owe and pay includes any reinsurance liabilities:
-- needs: debts_totalled
-- behind: debts = mean of network_firms.debts_owed where structure, firm
-- behind: * = mean of network_firms.* where structure, firm
SELECT
    firm, sum(debts_owed)::DOUBLE / count(DISTINCT path) AS debts, sum(owed)::DOUBLE / count(DISTINCT path) AS owed,
    sum(paid)::DOUBLE / count(DISTINCT path) AS paid,
    any_value(structure) AS _structure
FROM network_firms
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
HAVING sum(debts_owed) > 0
ORDER BY debts DESC, firm
LIMIT 5
