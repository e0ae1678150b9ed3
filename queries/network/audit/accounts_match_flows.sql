-- Each firm's accounts are the sums of its shocks, liabilities, debts, payments and defaults.
-- record: all
WITH entries AS (
    SELECT path, structure, firm, seq, -shock AS shock, -owed AS owed, -due AS due, -paid AS paid, -received AS received,
        -default_cost AS default_cost, paid - owed AS unpaid
    FROM firm_period_closed
    UNION ALL BY NAME SELECT path, structure, firm, -arg_min(equity, day) AS equity FROM firm_period_closed GROUP BY ALL
    UNION ALL BY NAME SELECT path, structure, firm, equity FROM firm_declared
    UNION ALL BY NAME SELECT path, structure, firm, amount AS shock FROM shock_arrived JOIN (SELECT path, structure FROM network_diagnosed) USING (path)
    UNION ALL BY NAME SELECT path, structure, reinsurer AS firm, sum(amount) AS owed FROM liability_arose GROUP BY ALL
    UNION ALL BY NAME SELECT path, structure, cedent AS firm, sum(amount) AS due FROM liability_arose GROUP BY ALL
    UNION ALL BY NAME SELECT path, structure, reinsurer AS firm, sum(amount) AS paid FROM payment_made GROUP BY ALL
    UNION ALL BY NAME SELECT path, structure, cedent AS firm, sum(amount) AS received FROM payment_made GROUP BY ALL
    UNION ALL BY NAME SELECT path, structure, debtor AS firm, amount AS owed, amount AS debts_owed FROM debt_fell_due
    UNION ALL BY NAME SELECT path, structure, creditor AS firm, amount AS due, amount AS debts_due FROM debt_fell_due
    UNION ALL BY NAME SELECT path, structure, firm, -debts_owed AS debts_owed, -debts_due AS debts_due FROM debts_totalled
    UNION ALL BY NAME SELECT path, structure, debtor AS firm, amount AS paid FROM debt_paid
    UNION ALL BY NAME SELECT path, structure, creditor AS firm, amount AS received FROM debt_paid
    UNION ALL BY NAME SELECT path, structure, firm, default_cost, unpaid FROM firm_defaulted
)
SELECT path, max(seq) AS seq, 'The accounts of ' || firm || ' do not agree with its events.' AS detail
FROM entries
GROUP BY path, structure, firm
HAVING sum(equity) <> 0 OR sum(shock) <> 0 OR sum(owed) <> 0 OR sum(due) <> 0 OR sum(paid) <> 0 OR sum(received) <> 0
    OR sum(default_cost) <> 0 OR sum(unpaid) <> 0 OR sum(debts_owed) <> 0 OR sum(debts_due) <> 0
