-- Is there a cycle? This tests whether the rate on line reverses more strongly than a moving average of independent
-- noise does.
-- run: The run's name.
WITH observed AS (SELECT path, year, rate_on_line AS rate FROM year_stats WHERE run = $run AND NOT warmup AND rate_on_line IS NOT NULL),
-- The null has the AvT factor's window.
smoothing AS (SELECT coalesce(max((scenario ->> '$.cycle.window_years')::INTEGER), 3) AS years FROM eras WHERE run = $run)
FROM {{ cycle_test(observed, smoothing, observed) }}
