-- Who loses most, in the first structure:
-- behind: mean_loss = mean of network_firms.loss where structure, firm
-- behind: default_probability = from network_firms.defaulted where structure, firm
SELECT
    firm, sum(equity - end_equity)::DOUBLE / count(DISTINCT path) AS mean_loss,
    count(DISTINCT path) FILTER (paid < owed) / count(DISTINCT path) AS default_probability,
    any_value(structure) AS _structure
FROM firm_period_closed
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
HAVING mean_loss > 0
ORDER BY mean_loss DESC, firm
LIMIT 5
