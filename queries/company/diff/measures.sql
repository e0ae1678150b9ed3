-- What `diff` compares: each year's profit, own funds, solvency and ruin, and the same at the end of the plan.
WITH years AS (
    SELECT run, path, year, profit::DOUBLE AS profit, dividends::DOUBLE AS dividends, closing_own_funds::DOUBLE AS own_funds,
        solvency_ratio, is_ruined::DOUBLE AS ruin_probability
    FROM company_years
),
whole AS (
    SELECT
        path,
        NULL::INTEGER AS year,
        sum(profit) AS profit,
        sum(dividends) AS dividends,
        arg_max(own_funds, years.year) AS own_funds,
        arg_max_null(solvency_ratio, years.year) AS solvency_ratio,
        max(ruin_probability) AS ruin_probability
    FROM years
    GROUP BY path
)
SELECT
    path,
    year,
    unnest(['profit', 'dividends', 'own_funds', 'solvency_ratio', 'ruin_probability']) AS measure,
    unnest([profit, dividends, own_funds, solvency_ratio, ruin_probability]) AS value
FROM (FROM whole UNION ALL BY NAME SELECT * EXCLUDE (run) FROM years)
ORDER BY path, year NULLS FIRST
