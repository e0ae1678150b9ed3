-- Every liability is what the contract's terms give on the cedent's shock, liabilities and any inflated claim, and one
-- of those events is its cause.
-- record: all
WITH claims AS (
    SELECT path, seq, day, firm, amount FROM shock_arrived UNION ALL SELECT path, seq, day, firm, amount FROM claim_inflated
),
settled AS (
    -- The days whose events make up a period's subject.
    SELECT
        path, structure, day AS last_day,
        if((SELECT bool_or((scenario ->> '$.periods.terms') = 'running_total') FROM eras), 0,
            coalesce(lag(day) OVER (PARTITION BY path, structure ORDER BY day) + 1, 0)) AS first_day
    FROM period_settled
),
arisen AS (
    SELECT path, structure, last_day, contract_id, any_value(reinsurer) AS firm, sum(amount) AS amount, max(seq) AS seq
    FROM liability_arose JOIN settled USING (path, structure) WHERE day BETWEEN first_day AND last_day
    GROUP BY path, structure, last_day, contract_id
),
subjects AS (
    SELECT path, structure, last_day, firm AS cedent, sum(amount)::DOUBLE AS subject, count(*) AS roundings
    FROM (
        SELECT path, structure, last_day, firm, amount FROM arisen
        UNION ALL
        SELECT path, structure, last_day, firm, amount FROM claims JOIN settled USING (path) WHERE day BETWEEN first_day AND last_day
    )
    GROUP BY path, structure, last_day, firm
),
due AS (
    SELECT
        path, structure, last_day, contract_id, seq, roundings, subject,
        share * least(greatest(subject - attachment, 0), layer_limit) AS amount
    FROM contract_written JOIN subjects USING (path, structure, cedent)
)
SELECT
    path, coalesce(arisen.seq, due.seq) AS seq,
    'Contract ' || contract_id || ' owes ' || coalesce(arisen.amount, 0) || ', and its terms give ' || round(coalesce(due.amount, 0), 2) || '.' AS detail
FROM due FULL JOIN arisen USING (path, structure, last_day, contract_id)
WHERE abs(coalesce(arisen.amount, 0) - coalesce(due.amount, 0)) > 0.01 + coalesce(0.005 * roundings + 1e-12 * subject, 0)
UNION ALL
-- Liabilities that only feed one another cannot all have earlier causes. At the greatest fixed point, one comes of its contract.
SELECT arisen.path, arisen.seq, 'This liability does not follow from a shock to its cedent, or from what its cedent owes.'
FROM liability_arose AS arisen
ANTI JOIN (
    SELECT path, seq, firm FROM claims UNION ALL SELECT path, seq, reinsurer FROM liability_arose
    UNION ALL
    SELECT path, seq, cedent FROM contract_written WHERE (SELECT bool_or((scenario ->> '$.fixed_point') = 'greatest') FROM eras)
) AS source ON source.path = arisen.path AND source.seq = arisen.cause AND source.firm = arisen.cedent
WHERE amount > 1
