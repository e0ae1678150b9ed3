-- Each insurer's own funds against its capital requirement, at each year's end. It needs `[solvency]`.
-- insurer: The insurer's number.
-- unearned: Premium that it has yet to earn.
-- own_funds: Its capital, less its unearned premium net of expenses.
-- requirement: The capital that its whole account needs, including the uplift.
-- coverage: Own funds over the requirement.
-- stake: What its owners have invested: its initial capital, or less once they have taken some back.
-- order: path, year, insurer
SELECT
    run, path, day // 360 + 1 AS year, insurer, unearned, own_funds, requirement,
    own_funds::DOUBLE / nullif(requirement, 0)::DOUBLE AS coverage,
    coalesce(min(stake) OVER (PARTITION BY run, path, insurer ORDER BY day), initial_capital) AS stake
FROM (SELECT run, path, day, insurer_id AS insurer, unearned, own_funds, requirement FROM solvency_reported)
LEFT JOIN (SELECT run, path, day, insurer_id AS insurer, stake FROM capital_returned) USING (run, path, day, insurer)
JOIN insurers USING (run, path, insurer)
