-- The worst year is year {year}[ of path {path}], with a combined ratio of {combined_ratio}.
SELECT year, path::VARCHAR AS path, combined_ratio
FROM year_stats WHERE NOT warmup
ORDER BY combined_ratio DESC NULLS LAST, path, year
LIMIT 1
