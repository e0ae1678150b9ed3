-- The combined ratio averages {mean_combined_ratio}{when}, and is above 100% in {loss_share} of years.
-- behind: mean_combined_ratio = from year_stats where warmup=false
--   is the mean of the combined ratios in these rows.
-- behind: loss_share = from year_stats where warmup=false
--   is the share of these rows whose combined ratio is above 1.
SELECT
    avg(combined_ratio) FILTER (NOT warmup) AS mean_combined_ratio, if(bool_or(warmup), ' after the warm-up', '') AS "when",
    avg((combined_ratio > 1)::INTEGER) FILTER (NOT warmup) AS loss_share
FROM year_stats
