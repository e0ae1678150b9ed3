-- What each programme costs, and what it is expected to recover.
-- chart: bars label=programme value=amount colour=flow
-- amount: Amount a year (currency)
-- behind: amount = from {figure} where programme
--   is the expected recovery after any discounting, or the premium with expected reinstatements and less commission.
SELECT programme, unnest(['premium with reinstatements, less commission', if(is_discounted, 'expected recovery, discounted', 'expected recovery')]) AS flow,
    unnest([premium, premium - expected_cost]) AS amount,
    unnest(['treaty_layers', 'treaty_layers.discounted_recovery']) AS _figure
FROM (SELECT *, bool_or(abs(premium - expected_cost - expected_recovery) > 1) OVER () AS is_discounted FROM programme_costs ORDER BY programme)
