-- Each firm's account, in each structure and period.
-- firm: The firm.
-- equity: Its equity at the start of the period.
-- shock: Its policyholders' claims.
-- owed: What it owed as a reinsurer, and on debts.
-- paid: What it paid of that.
-- received: What its reinsurers and debtors paid it.
-- end_equity: equity - shock - paid + received - default_cost. A negative amount is claims that nobody pays.
-- equity_return: End equity over its equity before any shock, so 1 means no loss. It is NULL for a firm without equity.
-- defaulted: Whether it paid less than it owed.
-- due: What its reinsurers and debtors owed it.
-- retained: shock + owed - due, leaving out debts. This is the loss that the firm bears before any default.
-- default_cost: What was lost in its default.
-- structure: The version of the network.
-- period: The period, from 1.
-- debts_owed: The part of `owed` that is fixed debts.
-- debts_due: The part of `due` that is fixed debts.
-- loss: Equity less end equity.
-- order: path, period, structure, firm
-- one: structure
SELECT
    run, path, firm, equity, shock, owed, paid, received, end_equity,
    end_equity::DOUBLE / nullif(first(equity) OVER (PARTITION BY run, path, structure, firm ORDER BY day), 0)::DOUBLE AS equity_return,
    paid < owed AS defaulted, due, shock + owed - due - coalesce(debts_owed - debts_due, 0) AS retained, default_cost, structure,
    day // 360 + 1 AS period, coalesce(debts_owed, 0) AS debts_owed, coalesce(debts_due, 0) AS debts_due, equity - end_equity AS loss
FROM firm_period_closed
LEFT JOIN (SELECT * EXCLUDE (seq, cause) FROM debts_totalled) USING (run, path, structure, day, firm)

-- defines: firm_accounts
SELECT path, structure, firm, seq AS account, day AS last_day, coalesce(lag(day) OVER own + 1, 0) AS first_day, day // 360 + 1 AS period
FROM firm_period_closed WINDOW own AS (PARTITION BY path, structure, firm ORDER BY day)

-- defines: subject_shares
-- A firm's claims on others are attributed pro rata to all the claims on it. Its account event stands for that mix.
SELECT path, account AS seq, source.seq AS cause, amount AS weight
FROM (SELECT path, seq, day, firm, amount FROM shock_arrived UNION ALL SELECT path, seq, day, firm, amount FROM claim_inflated) AS source
JOIN firm_accounts USING (path, firm) WHERE day BETWEEN first_day AND last_day
UNION ALL
SELECT arisen.path, own.account, cedents.account, amount
FROM liability_arose AS arisen
JOIN firm_accounts AS own ON (own.path, own.structure, own.firm, own.last_day) = (arisen.path, arisen.structure, reinsurer, day)
JOIN firm_accounts AS cedents ON (cedents.path, cedents.structure, cedents.firm, cedents.last_day) = (arisen.path, arisen.structure, cedent, day)

-- defines: contract_entries
SELECT flow.path, account AS seq, flow.structure, period, contract_id AS contract, cedent, reinsurer, liability, paid
FROM (
    SELECT path, structure, day, contract_id, cedent, reinsurer, amount AS liability, 0 AS paid FROM liability_arose
    UNION ALL SELECT path, structure, day, contract_id, cedent, reinsurer, 0, amount FROM payment_made
) AS flow
JOIN firm_accounts AS own ON (own.path, own.structure, firm, last_day) = (flow.path, flow.structure, cedent, day)

-- defines: firm_entries
SELECT *, coalesce(shock, 0) + coalesce(paid, 0) - coalesce(received, 0) + coalesce(default_cost, 0) AS loss
FROM (
    SELECT path, seq, structure, period, firm, 'its own shock' AS item, amount AS shock, amount AS retained
    FROM shock_arrived JOIN firm_accounts USING (path, firm) WHERE day BETWEEN first_day AND last_day
    UNION ALL BY NAME
    SELECT path, seq, structure, period, reinsurer AS firm, cedent AS counterparty, 'inward' AS item, liability AS owed, paid, liability AS retained FROM contract_entries
    UNION ALL BY NAME
    SELECT path, seq, structure, period, cedent AS firm, reinsurer AS counterparty, 'outward' AS item, liability AS due, paid AS received, -liability AS retained FROM contract_entries
    UNION ALL BY NAME
    SELECT path, seq, structure, day // 360 + 1 AS period, debtor AS firm, creditor AS counterparty, 'debts' AS item, amount AS owed, amount AS debts_owed FROM debt_fell_due
    UNION ALL BY NAME
    SELECT path, seq, structure, day // 360 + 1 AS period, creditor AS firm, debtor AS counterparty, 'debts' AS item, amount AS due, amount AS debts_due FROM debt_fell_due
    UNION ALL BY NAME
    SELECT path, seq, structure, day // 360 + 1 AS period, debtor AS firm, creditor AS counterparty, 'debts' AS item, amount AS paid FROM debt_paid
    UNION ALL BY NAME
    SELECT path, seq, structure, day // 360 + 1 AS period, creditor AS firm, debtor AS counterparty, 'debts' AS item, amount AS received FROM debt_paid
    UNION ALL BY NAME
    SELECT path, seq, structure, day // 360 + 1 AS period, firm, 'default costs' AS item, default_cost FROM firm_defaulted
)

-- defines: equity_by_period
SELECT path, seq, structure, own.period, firm, counterparty, item, if(entry.period < own.period, -loss, 0) AS equity, -loss AS end_equity
FROM firm_entries AS entry JOIN firm_accounts AS own USING (path, structure, firm) WHERE entry.period <= own.period
UNION ALL
SELECT path, seq, structure, period, firm, NULL, 'equity at the start', equity, equity FROM firm_declared JOIN firm_accounts USING (path, structure, firm)

-- explains: shock, owed, paid, received, due, retained, default_cost, debts_owed, debts_due, loss
-- shares: subject_shares
FROM firm_entries

-- explains: equity, end_equity
-- shares: subject_shares
-- one: period
FROM equity_by_period
