-- What defaulting firms leave unpaid: up to 15 firms with the largest amounts.
-- chart: bars label=firm value=mean_unpaid
-- mean_unpaid: Mean unpaid (currency)
-- behind: mean_unpaid = from network_firms where structure, firm, defaulted=true
--   is owed less paid in these rows, divided by the number of paths.
SELECT firm, sum(owed - paid)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_unpaid, any_value(structure) AS _structure
FROM firm_period_closed
WHERE paid < owed AND structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
ORDER BY mean_unpaid DESC, firm
LIMIT 15
