-- Nothing is written off, or provided for, before a reinsurer has failed, and no reinsurer fails twice.
-- record: all
WITH debts AS (
    SELECT path, seq FROM claims_settled WHERE written_off <> 0
    UNION ALL
    SELECT path, seq FROM provisions_set WHERE bad_debts <> 0 OR bad_debt_provision <> 0
)
SELECT path, seq, 'There is a bad debt, though no reinsurer has failed.' AS detail
FROM debts LEFT JOIN (SELECT path, min(seq) AS first_failure FROM reinsurer_failed GROUP BY path) USING (path)
WHERE (first_failure < seq) IS NOT true
UNION ALL
SELECT path, max(seq), reinsurer || ' fails twice.' FROM reinsurer_failed GROUP BY path, reinsurer HAVING count(*) > 1
