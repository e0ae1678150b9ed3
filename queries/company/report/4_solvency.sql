-- The solvency ratio at each year's end: the median, and the middle 90% and 99% of the paths.
-- chart: fan x=year y=median_ratio low=ratio_p5 high=ratio_p95 outer_low=ratio_p0_5 outer_high=ratio_p99_5 y_rule=required_ratio
-- year: Year
-- median_ratio: Own funds over capital (%)
-- behind: required_ratio = solvency_outlook
-- behind: * = near {figure} where year
SELECT year, ratio_p0_5, ratio_p5, median_ratio, ratio_p95, ratio_p99_5, 1.0::DOUBLE AS required_ratio,
    'company_years.solvency_ratio' AS _figure, year AS _year
FROM solvency_outlook
WHERE median_ratio IS NOT NULL
UNION ALL
SELECT DISTINCT 0, own_funds / capital AS ratio, ratio, ratio, ratio, ratio, 1, 'capital_proxy', NULL
FROM capital_proxy JOIN company_settings USING (run)
WHERE first_day = 0 AND capital > 0
ORDER BY year
