-- What defaulting firms leave unpaid: up to 15 firms with the largest amounts.
-- chart: bars label=firm value=mean_unpaid
-- mean_unpaid: Mean unpaid (currency)
SELECT firm, sum(owed - paid)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_unpaid
FROM firm_period_closed
WHERE paid < owed AND structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
ORDER BY mean_unpaid DESC, firm
LIMIT 15
