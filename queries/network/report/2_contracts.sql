-- Up to 12 contracts that carry most of the loss. Arrows run from cedent to reinsurer.
-- chart: graph from=cedent to=reinsurer value=mean_liability
-- mean_liability: Mean owed (currency)
-- behind: mean_liability = mean of network_contracts.liability where structure, cedent, reinsurer
SELECT cedent, reinsurer, sum(liability)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_liability, any_value(structure) AS _structure
FROM network_contracts
WHERE liability > 0 AND structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY cedent, reinsurer
ORDER BY mean_liability DESC, cedent, reinsurer
LIMIT 12
