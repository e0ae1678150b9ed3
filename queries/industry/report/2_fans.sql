-- The industry over all paths: the median, and the middle 90%.
-- chart: lines x=year y=median low=p05 high=p95 panel=measure
-- year: Year
-- median: *
-- behind: median, p05, p95 = near industry_years.{measure} where year
WITH figures AS (
    SELECT year, real_rate, combined_ratio, cover_share, capital::DOUBLE AS capital, concentration, insurers::DOUBLE AS insurers
    FROM industry_years
    WHERE (SELECT max(paths) FROM runs) > 1
)
SELECT measure, year, median(value) AS median, quantile_cont(value, 0.05) AS p05, quantile_cont(value, 0.95) AS p95
FROM figures UNPIVOT (value FOR measure IN (COLUMNS(* EXCLUDE (year))))
GROUP BY measure, year
ORDER BY measure, year
