-- In each structure, every debt falls due once, at the next clearing, with the parties and the amount with which it was
-- incurred.
-- record: all
-- needs: DebtIncurred DebtFellDue
WITH expected AS (
    SELECT path, structure, min(settled.day) AS day, debt_id, debtor, creditor, amount, debts.seq
    FROM debt_incurred AS debts JOIN period_settled AS settled USING (path)
    WHERE settled.day >= debts.day
    GROUP BY ALL
)
SELECT path, max(seq) AS seq, 'Debt ' || debt_id || ' did not fall due as it was incurred.' AS detail
FROM (SELECT *, 1 AS surplus FROM expected UNION ALL BY NAME SELECT *, -1 AS surplus FROM debt_fell_due)
GROUP BY path, structure, day, debt_id, debtor, creditor, amount
HAVING sum(surplus) <> 0
