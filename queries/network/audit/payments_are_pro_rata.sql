-- Collateral is used first, and a firm pays the same share of all its other liabilities and its debts.
-- record: all
WITH debts AS (
    SELECT
        path, structure, day, arisen.seq, arisen.reinsurer, contract_id, coalesce(from_collateral, 0) AS secured,
        arisen.amount - secured AS owed, coalesce(made.amount, 0) - secured AS paid
    FROM liability_arose AS arisen LEFT JOIN payment_made AS made USING (path, structure, day, contract_id)
    UNION ALL
    SELECT path, structure, day, due.seq, due.debtor, NULL, 0, due.amount, coalesce(made.amount, 0)
    FROM debt_fell_due AS due LEFT JOIN debt_paid AS made USING (path, structure, day, debt_id)
),
rates AS (
    SELECT path, structure, day, reinsurer, sum(paid)::DOUBLE / nullif(sum(owed), 0)::DOUBLE AS rate, count(*) AS debts
    FROM debts GROUP BY ALL
),
pledges AS (
    SELECT path, structure, contract_id, max(debts.seq) AS seq, sum(secured) AS used, sum(owed + secured) AS owed, count(*) AS periods, min(day) AS day
    FROM debts WHERE secured > 0 OR (SELECT max(collateral) > 0 FROM contract_written) GROUP BY path, structure, contract_id
)
SELECT path, seq, reinsurer || ' paid ' || paid || ' of ' || owed || ', which is not pro rata.' AS detail
FROM debts JOIN rates USING (path, structure, day, reinsurer)
WHERE paid NOT BETWEEN 0 AND owed OR abs(paid - rate * owed) > 0.02 + 0.01 * debts + 1e-12 * owed::DOUBLE
UNION ALL
SELECT path, pledges.seq, 'Contract ' || contract_id || ' used ' || used || ' of its collateral of ' || collateral || '.'
FROM pledges JOIN contract_written USING (path, structure, contract_id)
WHERE used > collateral OR (periods = 1 AND pledges.day < 360 AND structure NOT LIKE '%perturbed%' AND used <> least(collateral, owed))
