-- The buyers' return on equity, before dividends: the median, and the middle 90%.
-- chart: lines x=year y=median low=p05 high=p95
-- needs: buyer_year_closed
-- year: Year
-- median: Return on equity (%)
-- behind: median, p05, p95 = from buyer_year_closed where year
SELECT year, median(earned) AS median, quantile_cont(earned, 0.05) AS p05, quantile_cont(earned, 0.95) AS p95
FROM (SELECT day // 360 + 1 AS year, (equity + dividends)::DOUBLE / opening_equity::DOUBLE - 1 AS earned FROM buyer_year_closed WHERE opening_equity > 0)
GROUP BY year
ORDER BY year
