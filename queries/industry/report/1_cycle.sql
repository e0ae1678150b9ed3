-- Prices, results and reserves[, on a typical path (path {path}, whose worst combined ratio is the median of all paths)].
-- chart: lines x=year y=value panel=measure marks=happening
-- year: Year
-- value: *
-- behind: value = from industry_years.{figure} where path, year
--   is this figure, or for the release ratio this figure over the premium.
WITH years AS (
    SELECT *, reserve_release::DOUBLE / nullif(premium, 0)::DOUBLE AS release_ratio
    FROM industry_years
    WHERE path = (SELECT path FROM typical_industry_path)
),
happenings AS (
    SELECT year, 'entry' AS happening FROM years WHERE entrants > 0
    UNION ALL
    SELECT year, 'failure' FROM years WHERE failures > 0
)
SELECT measure, year, value, happening, path, if(measure = 'release_ratio', 'reserve_release', measure) AS _figure
FROM (SELECT path, year, real_rate, combined_ratio, release_ratio FROM years)
UNPIVOT (value FOR measure IN (real_rate, combined_ratio, release_ratio))
LEFT JOIN happenings USING (year)
ORDER BY measure, year, happening
