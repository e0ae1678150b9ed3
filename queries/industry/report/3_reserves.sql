-- Booked reserves as a share of the true expected cost of their claims[: the median, and the middle 90% of the paths].
-- chart: lines x=year y=median low=p05 high=p95
-- key: reserving
-- year: Year
-- median: Booked over true reserves (%)
-- behind: median, p05, p95 = from industry_years where year
--   is a quantile of reserves over true_reserves in these rows.
WITH years AS (SELECT year, reserves::DOUBLE / true_reserves::DOUBLE AS ratio FROM industry_years WHERE true_reserves > 0)
SELECT year, median(ratio) AS median, quantile_cont(ratio, 0.05) AS p05, quantile_cont(ratio, 0.95) AS p95
FROM years
GROUP BY year
ORDER BY year
