-- The combined ratio averages {mean_combined_ratio}{when}, and is above 100% in {loss_share} of years. Catastrophes cause {catastrophe_share} of the claims, and {failure_rate} of insurers fail in a year.
-- headline: yes
-- behind: mean_combined_ratio = from industry_years where warmup=false
--   is the mean of the combined ratios in these rows.
-- behind: catastrophe_share = from industry_years where warmup=false
--   is the sum of catastrophe_claims in these rows, over that of claims.
-- behind: loss_share = from industry_years where warmup=false
--   is the share of these rows whose combined ratio is above 1.
-- behind: failure_rate = from industry_years.failures where warmup=false
--   is the sum of failures in these rows, over that of insurers.
SELECT
    avg(combined_ratio) AS mean_combined_ratio,
    if(min(year) > 1, ' after the warm-up', '') AS "when",
    avg((combined_ratio > 1)::INTEGER) AS loss_share,
    sum(catastrophe_claims)::DOUBLE / nullif(sum(claims), 0)::DOUBLE AS catastrophe_share,
    sum(failures) / nullif(sum(insurers), 0) AS failure_rate
FROM industry_years
WHERE NOT warmup
