-- What was paid on each fixed debt, in each structure.
-- debtor: The firm that owed it.
-- creditor: The firm that it was owed to.
-- amount: The debt.
-- paid: What was paid of it.
-- debt: The debt's place in the table of debts.
-- structure: The version of the network.
-- period: The period in which it was cleared, from 1.
-- order: path, period, structure, debt
-- record: all
SELECT run, path, debtor, creditor, amount, coalesce(paid, 0) AS paid, debt_id AS debt, structure, day // 360 + 1 AS period
FROM debt_fell_due
LEFT JOIN (SELECT run, path, structure, debt_id, amount AS paid FROM debt_paid) USING (run, path, structure, debt_id)
