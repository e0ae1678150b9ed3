-- A company's solvency at each year's end, over all the paths. A ruined company counts as it stood when it failed.
-- own_funds: The mean own funds.
-- capital: The mean capital, as estimated by the proxy.
-- median_ratio: The median solvency ratio; NULL if most paths need no capital.
-- ratio_p0_5: The 0.5th percentile of the solvency ratio.
-- ratio_p5: The 5th percentile of the solvency ratio.
-- ratio_p95: The 95th percentile of the solvency ratio.
-- ratio_p99_5: The 99.5th percentile of the solvency ratio.
-- breach_probability: The share of the paths whose own funds are below their capital.
-- ruin_probability: The share of the paths that are ruined by then.
-- dividends: The year's mean dividends.
-- order: year
WITH years AS (
    SELECT
        run,
        year,
        count(*) AS paths,
        avg(closing_own_funds) AS own_funds,
        avg(capital) AS capital,
        {{ solvency_points(closing_own_funds, capital, [0.005, 0.05, 0.5, 0.95, 0.995]) }} AS ratios,
        avg((closing_own_funds < greatest(capital, 0))::INTEGER) AS breach_probability,
        avg(is_ruined::INTEGER) AS ruin_probability,
        avg(dividends) AS dividends
    FROM company_years
    GROUP BY run, year
)
SELECT
    run,
    year,
    own_funds,
    capital,
    ratios[3] AS median_ratio,
    ratios[1] AS ratio_p0_5,
    ratios[2] AS ratio_p5,
    ratios[4] AS ratio_p95,
    ratios[5] AS ratio_p99_5,
    breach_probability,
    ruin_probability,
    {{ chance_bound(ruin_probability, paths, -1) }} AS ruin_probability_low,
    {{ chance_bound(ruin_probability, paths, 1) }} AS ruin_probability_high,
    dividends
FROM years
