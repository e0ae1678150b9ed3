-- The worst year is year {year}{of_path}, at {combined_ratio}.
SELECT year, if((SELECT max(paths) FROM runs) > 1, ' of path ' || path, '') AS of_path, combined_ratio
FROM year_stats WHERE NOT warmup
ORDER BY combined_ratio DESC NULLS LAST, path, year
LIMIT 1
