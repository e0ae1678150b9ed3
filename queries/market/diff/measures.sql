-- What `diff` compares: figures by year, and for the whole path.
-- from_year: The first year in which the runs differ. The whole path's figures count the years from then on.
WITH failed_reinsurers AS (SELECT path, year, count_if(defaulted) AS defaults FROM reinsurers GROUP BY path, year),
years AS (
    SELECT
        year_stats.*, from_year, defaults, year_stats.premium::DOUBLE / nullif(avt, 0) AS technical_premium,
        renewed.premium::DOUBLE AS renewed_premium, expiring_premium::DOUBLE AS expiring_premium,
        product(1 + rate_change) FILTER (year >= from_year) OVER (PARTITION BY path ORDER BY year) AS rate_index
    FROM year_stats
    LEFT JOIN rate_changes AS renewed USING (path, year)
    LEFT JOIN failed_reinsurers USING (path, year), since
),
spans AS (
    SELECT year AS span, * FROM years
    UNION ALL
    SELECT NULL, * FROM years WHERE year >= from_year
),
figures AS (
    SELECT
        path, span AS year, sum(premium)::DOUBLE AS premium, sum(claims)::DOUBLE AS claims,
        sum(claims + expenses)::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS combined_ratio,
        sum(premium)::DOUBLE / nullif(sum(sum_insured), 0)::DOUBLE AS rate_on_line,
        sum(renewed_premium ORDER BY spans.year) / nullif(sum(expiring_premium ORDER BY spans.year), 0) - 1 AS rate_change,
        avg(rate_index ORDER BY spans.year) AS rate_index,
        sum(premium)::DOUBLE / sum(technical_premium ORDER BY spans.year) AS avt,
        sum(dropped)::DOUBLE AS dropped, sum(insolvencies + withdrawals)::DOUBLE AS exits,
        sum(insolvencies)::DOUBLE AS insolvencies, sum(withdrawals)::DOUBLE AS withdrawals,
        sum(defaults)::DOUBLE AS reinsurer_defaults, sum(entrants)::DOUBLE AS entrants,
        arg_max(capital, spans.year)::DOUBLE AS capital
    FROM spans
    GROUP BY path, span
)
SELECT path, year, measure, value
FROM figures UNPIVOT (value FOR measure IN (COLUMNS(* EXCLUDE (path, year))))
