-- After the warm-up, the combined ratio averages {mean_combined_ratio}, and is above 100% in {loss_share} of years. On a path, failures average {failures} and entries {entrants}.
-- model: market
SELECT
    avg(combined_ratio) AS mean_combined_ratio, avg((combined_ratio > 1)::INTEGER) AS loss_share,
    round(sum(insolvencies) / count(DISTINCT path), 1) AS failures, round(sum(entrants) / count(DISTINCT path), 1) AS entrants
FROM year_stats
WHERE NOT warmup
