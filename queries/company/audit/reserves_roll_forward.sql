-- A class's reserve is its previous reserve, plus the year's claims and revisions, less its payments. Its recoverables
-- roll forward in the same way.
-- The claims and their recoveries are taken from the book's events, not from the actuary's.
-- record: all
WITH entries AS (
    SELECT path, day, class_name, amount AS added FROM claim_occurred
    UNION ALL BY NAME
    SELECT path, day, class_name, loss AS added FROM reserves_developed
    UNION ALL BY NAME
    SELECT path, day, class_name, amount AS ceded FROM recovery_made
    UNION ALL BY NAME
    SELECT path, day, class_name, -paid AS added, -recovered AS ceded FROM claims_settled
    UNION ALL BY NAME
    SELECT path, day, class_name, revision + inflation + shock AS added, further_recoveries AS ceded, reserve, recoverable
    FROM provisions_set
),
years AS (
    SELECT path, class_name, day // 360 * 360 + 359 AS day, coalesce(sum(COLUMNS(* EXCLUDE (path, day, class_name))), 0)
    FROM entries
    GROUP BY 1, 2, 3
),
rolled AS (
    SELECT
        *,
        opening_reserve + sum(added) OVER so_far AS expected_reserve,
        opening_recoverable + sum(ceded) OVER so_far AS expected_recoverable
    FROM years
    LEFT JOIN (SELECT class AS class_name, reserve AS opening_reserve, recoverable AS opening_recoverable FROM company_classes) USING (class_name)
    WINDOW so_far AS (PARTITION BY path, class_name ORDER BY day)
)
SELECT path, seq, 'The reserve of ' || class_name || ', or what it can recover, does not roll forward in year ' || (day // 360 + 1) || '.' AS detail
FROM rolled JOIN (SELECT path, day, seq FROM accounts_closed) USING (path, day)
WHERE reserve IS DISTINCT FROM expected_reserve OR recoverable IS DISTINCT FROM expected_recoverable
