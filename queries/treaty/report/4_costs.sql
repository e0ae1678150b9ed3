-- What each programme costs, and what it is expected to recover.
-- chart: bars label=programme value=amount colour=flow
-- amount: A year (currency)
SELECT programme, unnest(['premium less commission', 'expected recovery']) AS flow, unnest([premium, expected_recovery]) AS amount
FROM (SELECT * FROM programme_costs ORDER BY programme)
