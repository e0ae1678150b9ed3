-- The worst year is year {year}[ of path {path}], with a combined ratio of {combined_ratio}.
-- behind: combined_ratio = year_stats.combined_ratio where path, year
SELECT year, path::VARCHAR AS path, combined_ratio
FROM year_stats WHERE NOT warmup
ORDER BY combined_ratio DESC NULLS LAST, path, year
LIMIT 1
