-- Who defaults: up to 15 firms that default most often.
-- chart: bars label=firm value=default_probability
-- default_probability: Shocks in which the firm defaults (%)
SELECT firm, count(DISTINCT path) / (SELECT max(paths) FROM runs) AS default_probability
FROM network_firms
WHERE defaulted AND structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
ORDER BY default_probability DESC, firm
LIMIT 15
