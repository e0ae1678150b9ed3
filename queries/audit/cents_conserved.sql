-- All that investors and insureds paid in was spent, paid back as claims, or is still held.
-- model: market
-- record: all
WITH flows AS (
    SELECT path, initial_capital AS amount FROM insurers
    UNION ALL SELECT path, premium - expenses FROM policy_bound
    UNION ALL SELECT path, -amount FROM claim_notified
    UNION ALL SELECT path, unpaid FROM claim_settled
    UNION ALL SELECT path, -capital FROM insurer_year_closed WHERE day = (SELECT max(day) FROM year_end)
    UNION ALL SELECT path, -capital FROM insurer_entered WHERE day = (SELECT max(day) FROM year_end)
)
SELECT path, NULL::INTEGER AS seq, sum(amount) || ' is not accounted for.' AS detail
FROM flows
GROUP BY path
HAVING sum(amount) <> 0
