-- The figures published at each year end, which insurers see in the year after.
-- line: The line of business; NULL for the whole market.
-- loss_ratio: Claims incurred over premium written.
-- claim_frequency: The number of claims per policy bound.
-- claim_severity: The mean claim.
-- rate_on_line: Premium over sum insured.
-- burning_cost: Attritional losses over their exposure.
-- active_insurers: Insurers still writing.
-- capacity: Their capital.
-- order: path, year, line
SELECT
    run, path, day // 360 + 1 AS year, line, claims::DOUBLE / nullif(premium, 0)::DOUBLE AS loss_ratio,
    claim_count / nullif(policies, 0) AS claim_frequency, claims::DOUBLE / nullif(claim_count, 0) AS claim_severity,
    premium::DOUBLE / nullif(sum_insured, 0)::DOUBLE AS rate_on_line, burning_cost, active_insurers, capacity
FROM statistics_published
