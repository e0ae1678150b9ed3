-- What each insurer wrote and what was claimed of it, by year. A summary run takes these from the closed books.
-- model: market
-- insurer: Its number.
-- policies: Policies bound.
-- sum_insured: Sum insured bound.
-- actuarial_premium: Expected loss over the target loss ratio.
-- technical_premium: The actuarial premium with the profit loading.
-- premium: Premium written.
-- expenses: Expenses paid.
-- claims: Claims incurred.
-- claims_paid: Claims paid.
-- order: path, year, insurer
WITH entries AS (
    SELECT
        run, path, day // 360 + 1 AS year, insurer_id, count(*) AS policies, sum(sum_insured) AS sum_insured,
        sum(actuarial_premium) AS actuarial_premium, sum(technical_premium) AS technical_premium,
        sum(premium) AS premium, sum(expenses) AS expenses, 0 AS claims, 0 AS claims_paid
    FROM policy_bound GROUP BY ALL
    UNION ALL
    SELECT run, path, day // 360 + 1 AS year, insurer_id, 0, 0, 0, 0, 0, 0, sum(amount), sum(paid)
    FROM claim_settled GROUP BY run, path, year, insurer_id
    UNION ALL
    SELECT
        run, path, day // 360 + 1, insurer_id, policies, sum_insured, actuarial_premium, technical_premium,
        premium, expenses, claims, claims_paid
    FROM insurer_year_closed WHERE run IN (SELECT run FROM runs WHERE record = 'summary')
    UNION ALL
    SELECT run, path, year, insurer, 0, 0, 0, 0, 0, 0, 0, 0
    FROM insurers JOIN year_end USING (run, path) WHERE year >= coalesce(entry_year, 1)
)
SELECT
    run, path, year::INTEGER AS year, insurer_id AS insurer, sum(policies)::BIGINT AS policies,
    sum(sum_insured) AS sum_insured, sum(actuarial_premium) AS actuarial_premium,
    sum(technical_premium) AS technical_premium, sum(premium) AS premium, sum(expenses) AS expenses,
    sum(claims) AS claims, sum(claims_paid) AS claims_paid
FROM entries
GROUP BY ALL
