-- What was owed and paid on each contract, in each structure and period.
-- cedent: The firm that is reinsured.
-- reinsurer: The firm that reinsures it.
-- liability: What the reinsurer owed.
-- paid: What it paid.
-- capped: Whether the layer's limit was reached.
-- contract: The contract's number. For a contract read from a table, it is the contract's place in that table.
-- share: The reinsurer's share of the layer.
-- attachment: Where the layer begins.
-- limit: The layer's width; NULL for no limit.
-- structure: The version of the network.
-- period: The period, from 1.
-- order: path, period, structure, contract
-- one: structure
-- record: all
SELECT
    run, path, cedent, reinsurer, coalesce(liability, 0) AS liability, coalesce(paid, 0) AS paid,
    coalesce(bool_or(capped) OVER earlier AND (running OR liability > 0 AND capped), false) AS capped, contract_id AS contract, share, attachment,
    layer_limit AS "limit", structure, day // 360 + 1 AS period
FROM (SELECT * EXCLUDE (day) FROM contract_written)
JOIN (SELECT run, path, structure, day FROM period_settled) USING (run, path, structure)
JOIN (SELECT DISTINCT run, (scenario ->> '$.periods.terms') = 'running_total' AS running FROM eras) USING (run)
LEFT JOIN (SELECT run, path, structure, day, contract_id, amount AS liability, capped FROM liability_arose) USING (run, path, structure, day, contract_id)
LEFT JOIN (SELECT run, path, structure, day, contract_id, amount AS paid FROM payment_made) USING (run, path, structure, day, contract_id)
WINDOW earlier AS (PARTITION BY run, path, structure, contract_id ORDER BY day)

-- explains: liability, paid
-- shares: subject_shares
FROM contract_entries
