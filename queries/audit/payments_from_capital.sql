-- An insurer pays all that it can of each claim, and no more than it has.
-- model: market
-- record: all
WITH movements AS (
    SELECT path, insurer AS insurer_id, -1 AS seq, initial_capital AS movement, NULL AS amount, NULL AS capital_left FROM insurers
    UNION ALL SELECT path, insurer_id, seq, premium - expenses, NULL, NULL FROM policy_bound
    UNION ALL SELECT path, insurer_id, seq, -paid, amount, capital_left FROM claim_settled
),
balances AS (
    SELECT *, sum(movement) OVER (PARTITION BY path, insurer_id ORDER BY seq ROWS UNBOUNDED PRECEDING) AS balance
    FROM movements
)
SELECT
    path, seq,
    'Insurer ' || insurer_id || ' paid ' || -movement || ' of ' || amount || ' from capital of ' || (balance - movement)
        || ', and recorded ' || capital_left || ' as left.' AS detail
FROM balances
WHERE amount IS NOT NULL AND (-movement <> least(amount, balance - movement) OR capital_left <> balance)
