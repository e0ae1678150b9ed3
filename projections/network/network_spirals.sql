-- The firms on cycles that pass on 100% or nearly 100% of a loss, and the firms that end up bearing the loss that went
-- round those cycles.
-- structure: The version of the network.
-- firm: The firm.
-- cycle: `100%`, `nearly 100%`, or NULL for a firm outside the cycles.
-- damping: Whether it bears loss that a cycle passed to it, directly or along a chain of contracts. A summary run shows
--     no chains.
-- retained: The loss that it bears before any default.
-- order: path, structure, retained DESC, firm
WITH RECURSIVE flows AS (
    SELECT DISTINCT run, path, structure, cedent, reinsurer FROM liability_arose
    SEMI JOIN (SELECT run, path, structure, firm AS cedent FROM firm_period_closed WHERE owed > 0) USING (run, path, structure, cedent)
),
reached AS (
    SELECT run, path, structure, firm FROM cycle_found
    UNION
    SELECT run, path, structure, reinsurer FROM reached JOIN flows USING (run, path, structure) WHERE cedent = firm
),
held AS (
    SELECT run, path, structure, firm, sum(retained) AS retained, sum(owed - debts_owed) AS owed
    FROM network_firms SEMI JOIN reached USING (run, path, structure, firm) GROUP BY ALL
)
SELECT
    run, path, structure, firm, CASE WHEN closed THEN '100%' WHEN NOT closed THEN 'nearly 100%' END AS cycle,
    retained > 0.01 AND owed > 0 AS damping, retained
FROM held LEFT JOIN cycle_found USING (run, path, structure, firm)
WHERE cycle IS NOT NULL OR damping
