-- What each programme costs, and what it is expected to recover.
-- chart: bars label=programme value=amount colour=flow
-- amount: Amount a year (currency)
-- behind: amount = from treaty_layers.{figure} where programme
SELECT programme, unnest(['premium less commission', if(abs(premium - expected_cost - expected_recovery) > 1, 'expected recovery, discounted', 'expected recovery')]) AS flow,
    unnest([premium, premium - expected_cost]) AS amount,
    unnest(['premium', 'discounted_recovery']) AS _figure
FROM (SELECT * FROM programme_costs ORDER BY programme)
