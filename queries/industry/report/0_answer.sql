-- The combined ratio averages {mean_combined_ratio}{when}, and is above 100% in {loss_share} of years. Catastrophes cause {catastrophe_share} of the claims, and {failure_rate} of insurers fail in a year.
-- headline: yes
-- behind: mean_combined_ratio = from industry_years.combined_ratio where warmup=false
-- behind: catastrophe_share = from industry_years.catastrophe_claims where warmup=false
-- behind: loss_share = from industry_years where warmup=false
-- behind: failure_rate = from industry_years.failures where warmup=false
SELECT
    avg(combined_ratio) AS mean_combined_ratio,
    if(min(year) > 1, ' after the warm-up', '') AS "when",
    avg((combined_ratio > 1)::INTEGER) AS loss_share,
    sum(catastrophe_claims)::DOUBLE / nullif(sum(claims), 0)::DOUBLE AS catastrophe_share,
    sum(failures) / nullif(sum(insurers), 0) AS failure_rate
FROM industry_years
WHERE NOT warmup
