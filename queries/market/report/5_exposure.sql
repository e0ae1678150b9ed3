-- Catastrophe exposure against limits: the median insurer and the middle 90%, cut off at three times the limit.
-- chart: lines x=year y=utilisation low=p05_share high=p95_share panel=territory y_rule=limit_share
-- year: Year
-- utilisation: Net PML as a share of its limit (%)
-- behind: utilisation, p05_share, p95_share = from exposure.utilisation where year, territory
SELECT
    territory, year, median(utilisation) AS utilisation, least(quantile_cont(utilisation, 0.05), 3) AS p05_share,
    least(quantile_cont(utilisation, 0.95), 3) AS p95_share, 1.0::DOUBLE AS limit_share
FROM exposure
WHERE exposure.utilisation > 0 AND territory IN (SELECT territory FROM exposure GROUP BY territory ORDER BY sum(pml) DESC, territory LIMIT 9)
GROUP BY territory, year
ORDER BY territory, year
