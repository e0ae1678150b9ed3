-- Planned against achieved return on capital, gross of reinsurance, by the year of binding. It covers the insurers that
-- price on capital.
-- insurer: The insurer's number.
-- line: The line of business.
-- premium: Premium written.
-- allocated_capital: The capital allocated to those policies.
-- target_return: The return that the technical premium would have earned on that capital.
-- planned_return: Premium less expenses and expected loss, over that capital.
-- achieved_return: Premium less expenses and actual claims, over that capital. Some of the last year's policies have
--     not yet expired.
-- order: path, year, insurer, line
-- record: all
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, line, sum(premium) AS premium,
    sum(capital) AS allocated_capital,
    (sum(technical_premium)::DOUBLE * (1 - sum(expenses)::DOUBLE / nullif(sum(premium), 0)::DOUBLE) - sum(expected_loss)::DOUBLE)
        / sum(capital)::DOUBLE AS target_return,
    sum(premium - expenses - expected_loss)::DOUBLE / sum(capital)::DOUBLE AS planned_return,
    sum(premium - expenses - coalesce(claims, 0))::DOUBLE / sum(capital)::DOUBLE AS achieved_return
FROM policy_bound
LEFT JOIN (
    SELECT run, path, policy_id, insurer_id, sum(amount) AS claims FROM claim_settled GROUP BY run, path, policy_id, insurer_id
) USING (run, path, policy_id, insurer_id)
GROUP BY run, path, year, insurer, line
HAVING sum(capital) > 0
