-- The price of reinsurance and catastrophe bonds[, on the typical path].
-- chart: lines x=year y=multiple colour=cover
-- year: Year
-- multiple: Premium over expected loss
-- behind: multiple = industry_cover.multiple where path, year, cover
SELECT cover, year, multiple, path AS _path FROM industry_cover WHERE path = (SELECT path FROM typical_industry_path) ORDER BY cover, year
