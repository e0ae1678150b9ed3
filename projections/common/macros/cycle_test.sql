-- Tests for a cycle: whether a series reverses more strongly than smoothed noise does. Its one row has period_years,
-- p_value, trough and other columns.
-- $observed: A row for each `path` and `year`, with its `rate`.
-- $smoothing: One row, with the `years` of the noise's moving average.
-- $sampled: The rows of `path` and `year` for which each of 199 copies of the noise is made.
WITH
-- The null has no feedback. Smoothing alone makes waves (Slutsky), but none that swings back.
series AS (
    SELECT 0 AS copy, path, year, rate FROM $observed
    UNION ALL
    SELECT copy, path, year, avg(hash(copy || ' ' || path || ' ' || (year - back)) / 2.0 ** 64)
    FROM $sampled, range(1, 200) AS copies(copy), (SELECT unnest(range(years)) AS back FROM $smoothing)
    GROUP BY copy, path, year
),
-- What all paths share, such as the drift from their start, is no cycle. A lone path can only lose its straight trend.
-- Each path keeps its own mean: taking that out would itself bend the autocorrelations down.
residuals AS (
    SELECT
        copy, path, year, rate - if(
            several, avg(rate) OVER (PARTITION BY copy, year),
            regr_intercept(rate, year) OVER whole + year * regr_slope(rate, year) OVER whole
        ) AS left_over,
        if(abs(left_over) > 1e-9 * abs(rate), left_over, 0) AS x -- two years lie on their line, but for rounding
    FROM series, (SELECT count(DISTINCT path) > 1 AS several FROM $observed) WINDOW whole AS (PARTITION BY copy)
),
covariances AS (
    SELECT copy, apart, sum(late.x * early.x) AS covariance
    FROM (SELECT copy, path, year - apart AS year, apart, x FROM residuals, (SELECT unnest(range(years + 7)) AS apart FROM $smoothing)) AS late
    JOIN residuals AS early USING (copy, path, year)
    GROUP BY copy, apart
),
troughs AS (
    SELECT
        copy, if(after < r, greatest(r, 0), r) AS trough,
        apart + coalesce(greatest(-0.5, least(0.5, (before - after) / nullif(2 * (before - 2 * r + after), 0))), 0) AS half_period
    FROM (
        SELECT *, lag(r) OVER by_lag AS before, coalesce(lead(r) OVER by_lag, r) AS after
        FROM (SELECT *, covariance / nullif(max(covariance) OVER (PARTITION BY copy), 0) AS r FROM covariances)
        WINDOW by_lag AS (PARTITION BY copy ORDER BY apart)
    )
    WHERE apart BETWEEN 1 AND (SELECT years + 5 FROM $smoothing)
    QUALIFY row_number() OVER (PARTITION BY copy ORDER BY trough, apart) = 1
),
own AS (SELECT trough AS own_trough, 2 * half_period AS own_period FROM troughs WHERE copy = 0),
test AS (
    SELECT
        any_value(own_trough) AS trough, avg(trough) FILTER (copy > 0) AS trough_of_noise,
        if(any_value(moves), avg((trough <= own_trough + 1e-9)::INTEGER), NULL) AS p_value,
        if(p_value <= 0.05, any_value(own_period), NULL) AS period_years
    FROM troughs, own, (SELECT stddev_pop(rate) > 1e-9 * abs(avg(rate)) AS moves FROM $observed)
),
-- What a fitted AR(2) says of the run and of the noise, to show how little that proves.
lagged AS (
    SELECT copy, path, x, lag(x) OVER w AS x1, lag(x, 2) OVER w AS x2
    FROM (SELECT *, rate - avg(rate) OVER (PARTITION BY copy, path) AS x FROM series)
    WINDOW w AS (PARTITION BY copy, path ORDER BY year)
),
fits AS (
    SELECT
        copy, path, sum(x * x1) / sum(x * x) AS r1, (sum(x * x2) / sum(x * x) - r1 * r1) / (1 - r1 * r1) AS a2,
        pow(r1 * (1 - a2), 2) + 4 * a2 < 0 AS looks_cyclic
    FROM lagged GROUP BY GROUPING SETS ((copy, path), (copy))
),
appearances AS (
    SELECT
        any_value(a2) FILTER (copy = 0 AND path IS NULL) AS ar2, avg(a2) FILTER (copy > 0 AND path IS NULL) AS ar2_of_noise,
        avg(looks_cyclic::INTEGER) FILTER (copy = 0 AND path IS NOT NULL) AS paths_that_look_cyclic,
        avg(looks_cyclic::INTEGER) FILTER (copy > 0 AND path IS NOT NULL) AS noise_that_looks_cyclic
    FROM fits
)
SELECT period_years, ar2, ar2_of_noise, p_value, paths_that_look_cyclic, noise_that_looks_cyclic, trough, trough_of_noise
FROM test, appearances
