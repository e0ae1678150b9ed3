-- The largest debtors[, as means over the shocks]. What they owe and pay includes any reinsurance liabilities:
-- needs: debts_totalled
SELECT
    firm, sum(debts_owed)::DOUBLE / count(DISTINCT path) AS debts, sum(owed)::DOUBLE / count(DISTINCT path) AS owed,
    sum(paid)::DOUBLE / count(DISTINCT path) AS paid
FROM network_firms
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
HAVING sum(debts_owed) > 0
ORDER BY debts DESC, firm
LIMIT 5
