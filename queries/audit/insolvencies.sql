-- An insurer fails once, when its capital is gone or too small for any risk, and binds nothing afterwards.
-- model: market
-- record: all
WITH failures AS (SELECT path, insurer_id, min(seq) AS seq, min(day) AS day, count(*) AS times FROM insurer_insolvent GROUP BY ALL),
due AS (
    SELECT path, insurer_id, seq, day FROM claim_settled WHERE capital_left = 0
    UNION ALL
    SELECT books.path, insurer_id, books.seq, books.day
    FROM insurer_year_closed AS books
    JOIN insurers ON insurers.path = books.path AND insurer = insurer_id
    JOIN insurer_terms AS era ON era.kind = insurers.kind AND books.day BETWEEN first_day AND last_day
    JOIN (SELECT path, min(sum_insured) AS smallest FROM insured_registered GROUP BY path) AS risks ON risks.path = books.path
    WHERE (terms ->> 'net_line_capacity')::DOUBLE * capital * (1 + 1e-12) < smallest
)
SELECT path, seq, 'Insurer ' || insurer_id || ' failed more than once.' AS detail FROM failures WHERE times > 1
UNION ALL
SELECT path, due.seq, 'Insurer ' || insurer_id || ' should have stopped writing here.'
FROM due LEFT JOIN failures USING (path, insurer_id) WHERE (failures.day <= due.day) IS NOT TRUE
UNION ALL
SELECT path, policy.seq, 'Insurer ' || insurer_id || ' bound a policy after it had failed.'
FROM policy_bound AS policy JOIN failures USING (path, insurer_id) WHERE policy.seq > failures.seq
