-- Each treaty's expected recovery, simulated and exact.
-- paper: appendix
-- chart: bars label=layer value=amount colour=method
-- amount: Recovery a year (currency)
-- behind: amount = {view}.expected_recovery where programme, treaty
SELECT programme || ': ' || treaty AS layer, unnest(['simulated', 'exact']) AS method, unnest([own.expected_recovery, exact.expected_recovery]) AS amount,
    unnest(['treaty_layers', 'exact_layers']) AS _view, programme AS _programme, treaty AS _treaty
FROM treaty_layers AS own JOIN exact_layers AS exact USING (programme, treaty)
WHERE exact.expected_recovery IS NOT NULL
ORDER BY programme, treaty, method DESC
