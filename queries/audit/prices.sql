-- A premium is the actuarial premium times the loading and the published factor, and expenses are their share of it.
-- model: market
-- record: all
WITH terms AS (
    SELECT
        first_day, last_day, kind, (terms ->> 'profit_loading')::DOUBLE AS loading,
        (terms ->> 'expense_ratio')::DOUBLE AS expense_ratio
    FROM insurer_terms
)
SELECT policy.path, policy.seq, 'The premium or the expenses of policy ' || policy_id || ' do not follow the terms.' AS detail
FROM policy_bound AS policy
LEFT JOIN insurers ON insurers.path = policy.path AND insurer = insurer_id
LEFT JOIN terms ON terms.kind = insurers.kind AND policy.day BETWEEN first_day AND last_day
LEFT JOIN market_year_closed AS closed ON closed.path = policy.path AND closed.day = policy.day // 360 * 360 - 1
WHERE (
    greatest(
        abs(technical_premium - actuarial_premium * (1 + loading)),
        abs(premium - technical_premium * coalesce(avt_factor, 1)),
        abs(expenses - premium * expense_ratio)
    ) <= 0.006 + 1e-14 * premium::DOUBLE AND loading IS NOT NULL
) IS NOT TRUE
