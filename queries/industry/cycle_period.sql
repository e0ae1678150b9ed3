-- Does the price level swing back, more than a moving average of independent noise does?
-- run: The run's name.
WITH observed AS (SELECT path, year, ln(real_rate) AS rate FROM industry_years WHERE run = $run AND NOT warmup AND real_rate > 0),
extent AS (SELECT count(DISTINCT year) AS years, min(path) AS first_path FROM observed),
-- The window also sets how long a period is looked for: up to twice the window plus ten years.
smoothing AS (SELECT least(greatest(years // 4, 3), 15) AS years FROM extent),
-- Noise on fewer paths has deeper troughs, so with many paths the test errs towards finding no cycle.
sampled AS (SELECT path, year FROM observed, extent WHERE (path - first_path) * years < 5000)
FROM {{ cycle_test(observed, smoothing, sampled) }}
