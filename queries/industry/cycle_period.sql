-- Is there a cycle? This tests whether the price level reverses more strongly than a moving average of independent
-- noise does.
-- run: The run's name.
-- line: Optional. A line of business, to test its prices alone.
WITH observed AS (
    SELECT path, day // 360 + 1 AS year, ln(sum(rate * wanted) / sum(standard_cost * wanted)) AS rate
    FROM segment_year_closed
    SEMI JOIN (FROM industry_year_closed WHERE NOT warmup) USING (run, path, day)
    WHERE run = $run AND line = coalesce($line, line)
    GROUP BY path, day
    HAVING sum(rate) > 0
),
extent AS (SELECT count(DISTINCT year) AS years, min(path) AS first_path FROM observed),
-- The window also sets how long a period is looked for: up to twice the window plus ten years.
smoothing AS (SELECT least(greatest(years // 4, 3), 15) AS years FROM extent),
-- Noise on fewer paths has deeper troughs, so with many paths the test errs towards finding no cycle.
sampled AS (SELECT path, year FROM observed, extent WHERE (path - first_path) * years < 5000)
FROM {{ cycle_test(observed, smoothing, sampled) }}
WHERE (SELECT if(years > 0 OR $line IS NULL, true, error('The run has no line called ' || $line || '.')) FROM extent)
