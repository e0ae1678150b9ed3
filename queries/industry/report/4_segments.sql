-- The premium rate in each line and territory[, as a mean over the paths].
-- chart: lines x=year y=rate colour=segment
-- year: Year
-- rate: Premium over exposure (%)
-- behind: rate = from industry_segments.rate where line, territory, year
SELECT line || ', ' || territory AS segment, year, avg(rate) AS rate, line AS _line, territory AS _territory
FROM industry_segments
GROUP BY ALL
ORDER BY segment, year
