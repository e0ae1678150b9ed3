-- Who defaults: up to 15 firms that default most often.
-- chart: bars label=firm value=default_probability
-- default_probability: Shocks in which the firm defaults (%)
-- behind: default_probability = from network_firms where structure, firm, defaulted=true
SELECT firm, count(DISTINCT path) / (SELECT max(paths) FROM runs) AS default_probability, any_value(structure) AS _structure
FROM network_firms
WHERE defaulted AND structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
ORDER BY default_probability DESC, firm
LIMIT 15
