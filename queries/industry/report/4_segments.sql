-- The premium rate in each line and territory[, as a mean over the paths].
-- chart: lines x=year y=rate colour=segment
-- year: Year
-- rate: Premium over exposure (%)
SELECT line || ', ' || territory AS segment, year, avg(rate) AS rate
FROM industry_segments
GROUP BY ALL
ORDER BY segment, year
