-- Which firms defaulted, and by how much? Give the path and seq to `why`.
-- run: Optional. The run's name.
-- top: Optional. How many to list; 20 by default.
-- record: all
SELECT run, path, seq, structure, firm, unpaid
FROM firm_defaulted
WHERE run = coalesce($run, run)
ORDER BY unpaid DESC, run, path, seq
LIMIT coalesce($top, 20)
