-- The price of cover[, on the first path].
-- chart: lines x=year y=multiple colour=cover
-- year: Year
-- multiple: Premium over expected loss
SELECT cover, year, multiple FROM industry_cover WHERE path = (SELECT min(path) FROM industry_cover) ORDER BY cover, year
