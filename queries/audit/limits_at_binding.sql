-- Whenever a policy is bound, the line limit and the catastrophe aggregate limit hold.
-- model: market
-- record: all
WITH movements AS (
    SELECT path, insurer AS insurer_id, -1 AS seq, initial_capital AS movement FROM insurers
    UNION ALL SELECT path, insurer_id, seq, premium - expenses FROM policy_bound
    UNION ALL SELECT path, insurer_id, seq, -paid FROM claim_settled
),
balances AS (
    SELECT path, seq, sum(movement) OVER (PARTITION BY path, insurer_id ORDER BY seq ROWS UNBOUNDED PRECEDING) - movement AS capital
    FROM movements
),
aggregates AS (
    SELECT path, seq, sum(change) OVER (PARTITION BY path, insurer_id, territory ORDER BY seq ROWS UNBOUNDED PRECEDING) AS aggregate
    FROM (
        SELECT path, insurer_id, territory, seq, sum_insured AS change FROM policy_bound
        UNION ALL SELECT path, insurer_id, territory, seq, -sum_insured FROM policy_expired
    )
),
terms AS (
    SELECT
        first_day, last_day, kind, (terms ->> 'net_line_capacity')::DOUBLE AS line_share,
        (terms ->> 'solvency_capital_fraction')::DOUBLE AS pml_share
    FROM insurer_terms
)
SELECT
    policy.path, policy.seq,
    'Insurer ' || policy.insurer_id || ' bound policy ' || policy_id || ' beyond its '
        || if(sum_insured > line_share * capital * (1 + 1e-12), 'line', 'catastrophe aggregate') || ' limit.' AS detail
FROM policy_bound AS policy
JOIN balances USING (path, seq)
JOIN aggregates USING (path, seq)
JOIN insurers ON insurers.path = policy.path AND insurer = policy.insurer_id
JOIN terms ON terms.kind = insurers.kind AND policy.day BETWEEN first_day AND last_day
LEFT JOIN exposure_reported AS view ON view.path = policy.path AND view.insurer_id = policy.insurer_id
    AND view.territory = policy.territory AND view.day = policy.day // 360 * 360 + 359
WHERE sum_insured > line_share * capital * (1 + 1e-12)
    OR aggregates.aggregate * coalesce(pml_damage_fraction, 1) > pml_share * capital * (1 + 1e-12)
