-- Planned against achieved return, gross, for insurers that price on capital, by the year of binding.
-- insurer: Its number.
-- line: The line of business.
-- premium: Premium written.
-- allocated_capital: The capital allocated to those policies.
-- target_return: What its technical premium would have earned on that.
-- planned_return: Premium less expenses and expected loss, over that capital.
-- achieved_return: The same with the claims on those policies. The last year's have not all run their term.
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
