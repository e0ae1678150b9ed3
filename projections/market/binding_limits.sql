-- The limits under which each share of a policy was bound: the insurer's own, or stricter limits that a plugin had
-- imposed.
-- seq: The event that bound the share.
-- net_line_capacity: The largest net line, as a fraction of capital; NULL for no limit.
-- solvency_capital_fraction: The largest net PML in a territory, as a fraction of capital; NULL for no limit.
-- order: path, seq
-- record: all
WITH offers AS (
    -- A share of a slip is bound on the limits under which it was offered.
    SELECT run, path, submission_id AS policy_id, insurer_id, max(seq) AS offered_at
    FROM (FROM lead_quoted UNION ALL BY NAME FROM line_offered)
    SEMI JOIN limits_imposed USING (run, path, insurer_id)
    GROUP BY ALL
),
shares AS (
    SELECT run, path, seq, day, insurer_id AS insurer, coalesce(offered_at, seq) AS decided_at
    FROM policy_bound LEFT JOIN offers USING (run, path, policy_id, insurer_id)
)
SELECT
    shares.run, shares.path, shares.seq,
    least((terms ->> 'net_line_capacity')::DOUBLE, imposed.net_line_capacity) AS net_line_capacity,
    least((terms ->> 'solvency_capital_fraction')::DOUBLE, imposed.solvency_capital_fraction) AS solvency_capital_fraction
FROM shares
JOIN insurers USING (run, path, insurer)
JOIN insurer_terms AS era ON era.run = shares.run AND era.kind = insurers.kind AND shares.day BETWEEN first_day AND last_day
ASOF LEFT JOIN limits_imposed AS imposed
    ON imposed.run = shares.run AND imposed.path = shares.path AND imposed.insurer_id = shares.insurer AND imposed.seq < decided_at
