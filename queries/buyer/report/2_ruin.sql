-- Probability of ruin by deductible, with 95% intervals.
-- chart: bars label=option value=ruin_probability low=ruin_probability_low high=ruin_probability_high
-- ruin_probability: Histories that end in ruin (%)
-- behind: * = from buyer_histories.ruin_year where option
SELECT option, ruin_probability, greatest(centre - reach, 0) AS ruin_probability_low, centre + reach AS ruin_probability_high
FROM (
    -- Wilson's interval, which holds even when no history is ruined.
    SELECT
        *, (ruin_probability * paths + 1.92) / (paths + 3.84) AS centre,
        1.96 * sqrt(paths * ruin_probability * (1 - ruin_probability) + 0.96) / (paths + 3.84) AS reach
    FROM buyer_growth JOIN runs USING (run)
)
ORDER BY deductible NULLS LAST, option
