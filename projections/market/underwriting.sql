-- Each insurer's premium and claims, by year. A summary run takes these figures from the insurer's year-end accounts.
-- insurer: The insurer's number.
-- policies: Policies of which it bound a share.
-- led: The number of those policies that it led.
-- sum_insured: Sum insured bound.
-- actuarial_premium: Expected loss over the target loss ratio.
-- technical_premium: The actuarial premium with the profit loading.
-- premium: Premium written.
-- earned_premium: Premium earned, day by day over each policy's term.
-- expenses: Expenses paid.
-- claims: Claims incurred.
-- claims_paid: Claims paid.
-- order: path, year, insurer
WITH written AS (
    SELECT
        run, path, day // 360 + 1 AS year, insurer_id, count(*) AS policies, sum(leads::INTEGER) AS led,
        sum(sum_insured) AS sum_insured, sum(actuarial_premium) AS actuarial_premium,
        sum(technical_premium) AS technical_premium, sum(premium) AS premium, sum(expenses) AS expenses,
        (sum((premium::DECIMAL(30, 2) * 100)::HUGEINT * (day % 360) // 360)::DECIMAL(36, 0) * 0.01) AS unearned
    FROM policy_bound GROUP BY run, path, year, insurer_id
),
entries AS (
    SELECT * FROM written
    UNION ALL BY NAME
    SELECT run, path, day // 360 + 1 AS year, insurer_id, sum(amount) AS claims, sum(paid) AS claims_paid
    FROM claim_settled GROUP BY run, path, year, insurer_id
    UNION ALL BY NAME
    SELECT
        run, path, day // 360 + 1 AS year, insurer_id, policies, led, sum_insured, actuarial_premium, technical_premium,
        premium, earned_premium, expenses, claims, claims_paid
    FROM insurer_year_closed WHERE run IN (SELECT run FROM runs WHERE record = 'summary')
    UNION ALL BY NAME
    SELECT run, path, year, insurer AS insurer_id
    FROM insurers JOIN year_end USING (run, path) WHERE year >= coalesce(entry_year, 1)
)
SELECT
    run, path, year::INTEGER AS year, insurer_id AS insurer, coalesce(sum(policies), 0)::BIGINT AS policies,
    coalesce(sum(led), 0)::BIGINT AS led, coalesce(sum(sum_insured), 0) AS sum_insured,
    coalesce(sum(actuarial_premium), 0) AS actuarial_premium, coalesce(sum(technical_premium), 0) AS technical_premium,
    coalesce(sum(premium), 0) AS premium,
    coalesce(
        sum(earned_premium),
        coalesce(sum(premium - unearned), 0)
            + coalesce(lag(sum(unearned)) OVER (PARTITION BY run, path, insurer_id ORDER BY year), 0)
    ) AS earned_premium,
    coalesce(sum(expenses), 0) AS expenses, coalesce(sum(claims), 0) AS claims,
    coalesce(sum(claims_paid), 0) AS claims_paid
FROM entries
GROUP BY run, path, year, insurer_id

-- defines: policy_entries
SELECT
    path, seq, day // 360 + 1 AS year, insurer_id AS insurer, insured_id AS insured, asset_id AS asset, line, territory, layer,
    'policies' AS item, sum_insured, actuarial_premium, technical_premium, premium, expenses
FROM policy_bound

-- defines: claim_entries
SELECT
    path, seq, day // 360 + 1 AS year, insurer_id AS insurer, insured_id AS insured, asset, line, territory, layer,
    'claims' AS item, amount AS claims, paid AS claims_paid, unpaid AS claims_unpaid
FROM claim_settled
LEFT JOIN (
    SELECT path, policy_id, any_value(asset_id) AS asset, any_value(line) AS line, any_value(territory) AS territory, any_value(layer) AS layer
    FROM policy_bound GROUP BY path, policy_id
) USING (path, policy_id)

-- defines: underwriting_entries
FROM policy_entries UNION ALL BY NAME FROM claim_entries

-- explains: sum_insured, actuarial_premium, technical_premium, premium, expenses, claims, claims_paid
SELECT * EXCLUDE (claims_unpaid) FROM underwriting_entries

-- defines: earned_entries
SELECT
    path, seq, day // 360 + 1 + later AS year, insurer_id AS insurer, insured_id AS insured, asset_id AS asset, line, territory, layer,
    'policies' AS item, premium::DOUBLE * if(later = 1, day % 360, 360 - day % 360) / 360 AS earned_premium
FROM policy_bound, (VALUES (0), (1)) AS years(later)

-- explains: earned_premium
FROM earned_entries
