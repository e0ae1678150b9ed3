-- Simulated histories of equity, uninsured and with the best insurance. A ruined company is drawn at ruin_equity.
-- chart: lines x=year y=equity colour=line each=history bold=of_all panel=option
-- regenerated: first
-- same_scale: yes
-- year: Year
-- equity: Equity (currency)
-- behind: equity = from {figure} where option, path, year by item
--   is one history's equity in a year, or an average over the first histories. Year 0 is the capital at the start.
WITH shown AS (
    SELECT 'uninsured' AS option
    UNION ALL (SELECT option FROM buyer_growth WHERE option <> 'uninsured' ORDER BY growth DESC, option LIMIT 1)
),
lived AS (
    SELECT option, path, year, CASE WHEN year = 0 THEN capital WHEN equity > 0 THEN equity ELSE ruin_equity END::DOUBLE AS equity
    FROM (SELECT option, path, capital, ruin_equity, unnest(range(years + 1)) AS year FROM shown, buyer_settings, (SELECT DISTINCT path FROM balance_sheets))
    LEFT JOIN (SELECT option, path, year, equity FROM balance_sheets) USING (option, path, year)
)
SELECT option, 'one history' AS line, path AS history, false AS of_all, year, equity,
    path AS _path, greatest(year, 1) AS _year, 'balance_sheets.equity' AS _figure
FROM lived WHERE path < (SELECT min(path) + 30 FROM lived)
UNION ALL
SELECT option, unnest(['mean', 'median', 'time average']), NULL, true, year, unnest([avg(equity), median(equity), geomean(equity)]),
    NULL, NULL, 'buyer_histories'
FROM lived GROUP BY option, year HAVING count(*) > 1
ORDER BY option DESC, of_all, line, history, year
