-- What `diff` compares: figures by year, and for the whole path after the warm-up.
-- from_year: The first year in which the runs differ. The whole path's figures count the years from then on.
WITH spans AS (
    SELECT year AS span, * FROM industry_years
    UNION ALL
    SELECT NULL, industry_years.* FROM industry_years, since WHERE year >= from_year AND NOT warmup
),
figures AS (
    SELECT
        path,
        span AS year,
        sum(premium)::DOUBLE AS premium,
        sum(claims::DECIMAL(38, 2) + expenses)::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS combined_ratio,
        if(span IS NULL, stddev_samp(combined_ratio ORDER BY spans.year), NULL) AS combined_ratio_sd,
        avg((combined_ratio > 1)::INTEGER) AS loss_year_share,
        if(span IS NULL, sum(catastrophe_claims)::DOUBLE / nullif(sum(claims), 0)::DOUBLE, NULL) AS catastrophe_share,
        avg(real_rate ORDER BY spans.year) AS real_rate,
        if(span IS NULL, stddev_samp(real_rate ORDER BY spans.year), NULL) AS real_rate_sd,
        avg(avt ORDER BY spans.year) AS avt,
        avg(cover_share ORDER BY spans.year) AS cover_share,
        sum(reserve_release)::DOUBLE AS reserve_release,
        sum(failures) / nullif(sum(insurers), 0) AS failure_rate,
        sum(shortfall)::DOUBLE AS shortfall,
        sum(withdrawals)::DOUBLE AS withdrawals,
        sum(entrants)::DOUBLE AS entrants,
        avg(concentration ORDER BY spans.year) AS concentration,
        arg_max(mean_loading, spans.year) AS mean_loading,
        arg_max(capital, spans.year)::DOUBLE AS capital
    FROM spans
    GROUP BY path, span
)
SELECT path, year, measure, value
FROM figures UNPIVOT (value FOR measure IN (COLUMNS(* EXCLUDE (path, year))))
