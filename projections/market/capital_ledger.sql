-- Every event that moved an insurer's capital, with the balance after it.
-- insurer: The insurer's number.
-- amount: Money in; negative for money out.
-- balance: Its capital afterwards.
-- order: path, seq
-- record: all
SELECT
    run, path, seq, insurer_id AS insurer, amount,
    sum(amount) OVER (PARTITION BY run, path, insurer_id ORDER BY seq ROWS UNBOUNDED PRECEDING) AS balance
FROM (
    SELECT run, path, seq, insurer_id, capital AS amount FROM insurer_founded
    UNION ALL SELECT run, path, seq, insurer_id, capital FROM insurer_entered
    UNION ALL SELECT run, path, seq, insurer_id, premium - expenses FROM policy_bound
    UNION ALL SELECT run, path, seq, insurer_id, -paid FROM claim_settled
    UNION ALL SELECT run, path, seq, insurer_id, paid FROM recovery_paid
    UNION ALL SELECT run, path, seq, insurer_id, -amount FROM reinsurance_premium_paid
    UNION ALL SELECT run, path, seq, insurer_id, amount FROM investment_income_earned
    UNION ALL SELECT run, path, seq, insurer_id, -amount FROM profit_distributed
    UNION ALL SELECT run, path, seq, insurer_id, -amount FROM run_off_completed
    UNION ALL SELECT run, path, seq, insurer_id, -amount FROM capital_returned
)
