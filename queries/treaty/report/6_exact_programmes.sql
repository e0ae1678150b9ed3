-- Annual net loss, simulated and exact.
-- paper: appendix
-- chart: bars label=figure value=amount colour=method
-- amount: Loss (currency)
-- behind: amount = {view}.{column} where programme
SELECT programme || ': ' || name AS figure, unnest(['simulated', 'exact']) AS method, unnest([simulated, worked]) AS amount,
    unnest(['treaty_summary', 'exact_summary']) AS _view, ['mean', 'var_995', 'tvar_995'][place] AS _column, programme AS _programme
FROM (
    SELECT programme, unnest([1, 2, 3]) AS place, unnest(['mean', 'VaR 99.5%', 'TVaR 99.5%']) AS name,
        unnest([own.mean, own.var_995, own.tvar_995]) AS simulated, unnest([exact.mean, exact.var_995, exact.tvar_995]) AS worked
    FROM treaty_summary AS own JOIN exact_summary AS exact USING (programme)
)
WHERE simulated + worked IS NOT NULL
ORDER BY programme <> 'gross', programme, place, method DESC
