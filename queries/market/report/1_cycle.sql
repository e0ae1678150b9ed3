-- The underwriting cycle[, on the first path].
-- chart: lines x=year y=value panel=measure marks=happening
-- year: Year
-- value: *
-- behind: value = year_stats.{measure} where path, year
WITH years AS (SELECT * FROM year_stats WHERE path = (SELECT min(path) FROM year_stats)),
happenings AS (
    SELECT year, 'catastrophe' AS happening FROM years WHERE cat_events > 0
    UNION ALL SELECT year, 'entry' FROM years WHERE entrants > 0
    UNION ALL SELECT year, 'failure' FROM years WHERE insolvencies > 0
)
SELECT measure, year, value, happening, (SELECT min(first_path) FROM runs) AS _path
FROM (SELECT year, rate_on_line, avt, combined_ratio FROM years) UNPIVOT (value FOR measure IN (rate_on_line, avt, combined_ratio))
LEFT JOIN happenings USING (year)
ORDER BY measure DESC, year, happening
