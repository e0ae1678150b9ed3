-- Management expenses, brokerage, the subscription and the levy are each the set share of the premium.
-- record: all
WITH rates AS (
    SELECT
        first_day, eras.last_day, kind, (terms ->> 'expense_ratio')::DOUBLE AS management_rate,
        (scenario ->> '$.money.brokerage')::DOUBLE AS brokerage_rate,
        (scenario ->> '$.money.subscription')::DOUBLE AS subscription_rate,
        coalesce((scenario ->> '$.central_fund.levy')::DOUBLE, 0) AS levy_rate
    FROM insurer_terms JOIN eras USING (first_day)
)
SELECT policy.path, policy.seq, 'The expenses of policy ' || policy_id || ' do not follow the terms.' AS detail
FROM policy_bound AS policy
JOIN insurers ON insurers.path = policy.path AND insurer = insurer_id
JOIN rates ON rates.kind = insurers.kind AND policy.day BETWEEN first_day AND last_day
WHERE greatest(
    abs(expenses - brokerage - subscription - levy - premium * management_rate), abs(brokerage - premium * brokerage_rate),
    abs(subscription - premium * subscription_rate), abs(levy - premium * levy_rate)
) > 0.006 + 1e-14 * premium::DOUBLE
