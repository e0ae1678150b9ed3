-- Simulated figures that are over 5% from the exact ones.
-- needs: exact_figures
WITH pairs AS (
    SELECT 1 AS sort, programme AS subject, unnest(['mean', 'var_995', 'tvar_995', 'capital']) AS figure,
        unnest([own.mean, own.var_995, own.tvar_995, own.capital]) AS simulated, unnest([exact.mean, exact.var_995, exact.tvar_995, exact.capital]) AS worked, error
    FROM treaty_summary AS own JOIN exact_summary AS exact USING (programme)
    UNION ALL
    SELECT 2, programme || '.' || treaty, unnest(['expected_recovery', 'premium']), unnest([own.expected_recovery, own.premium]),
        unnest([exact.expected_recovery, exact.premium]), error
    FROM treaty_layers AS own JOIN exact_layers AS exact USING (programme, treaty)
)
SELECT
    'The simulation is far from the exact figures: '
        || array_to_string(list(format('{} {} by {:+.0f}%', subject, figure, 100 * (simulated / worked - 1)) ORDER BY sort, subject <> 'gross', subject, figure)[:6], ', ')
        || if(count(*) > 6, ' and ' || count(*) - 6 || ' more', '') || '. Rely on the views exact_summary and exact_layers, or add paths.' AS caution
FROM pairs WHERE worked > error AND abs(simulated - worked) > 0.05 * worked + error HAVING count(*) > 0
