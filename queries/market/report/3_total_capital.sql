-- The market's capital[: the median over the paths, and the middle 90%].
-- chart: lines x=year y=median low=p05 high=p95
-- sweep: yes
-- year: Year
-- median: Capital (currency)
-- behind: median, p05, p95 = near year_stats.capital where year
SELECT year, quantile_disc(capital, 0.5) AS median, quantile_disc(capital, 0.05) AS p05, quantile_disc(capital, 0.95) AS p95
FROM year_stats
GROUP BY year
ORDER BY year
