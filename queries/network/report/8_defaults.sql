-- How many firms default after each shock.
-- chart: histogram start=defaults_from x=defaults_below y=shocks panel=structure
-- same_scale: yes
-- defaults_below: Firms in default
-- shocks: Shocks
-- behind: shocks = from network_summary.defaults where structure
WITH width AS (SELECT max(defaults) // 30 + 1 AS width FROM network_summary HAVING max(defaults) > 0 AND count(DISTINCT path) >= 10)
SELECT structure, defaults // width * width AS defaults_from, defaults_from + width AS defaults_below, count(*) AS shocks
FROM network_summary, width
GROUP BY ALL
ORDER BY structure, defaults_from
