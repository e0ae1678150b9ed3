-- Who bears the loss: up to 15 firms that lose most.
-- chart: bars label=firm value=mean_loss
-- sweep: yes
-- mean_loss: Mean loss of equity (currency)
-- behind: mean_loss = mean of network_firms.loss where structure, firm
SELECT firm, sum(equity - end_equity)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_loss, any_value(structure) AS _structure
FROM firm_period_closed
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
HAVING mean_loss > 0
ORDER BY mean_loss DESC, firm
LIMIT 15
