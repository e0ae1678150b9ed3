-- Each firm's account, in each structure and period.
-- firm: The firm.
-- equity: At the start of the period.
-- shock: Its policyholders' claims.
-- owed: What it owed as a reinsurer, and on debts.
-- paid: What it paid of that.
-- received: What its reinsurers and debtors paid it.
-- end_equity: equity - shock - paid + received - default_cost. Below 0, it is uncovered claims.
-- equity_return: End equity over its equity before any shock: 1 is no loss. NULL without equity.
-- defaulted: Whether it paid less than it owed.
-- due: What they owed it.
-- retained: shock + owed - due, without debts: the loss that it holds before any default.
-- default_cost: What was lost in its default.
-- structure: The version of the network.
-- period: The period, from 1.
-- debts_owed: The part of `owed` that is fixed debts.
-- debts_due: The part of `due` that is.
-- order: path, period, structure, firm
SELECT
    run, path, firm, equity, shock, owed, paid, received, end_equity,
    end_equity::DOUBLE / nullif(first(equity) OVER (PARTITION BY run, path, structure, firm ORDER BY day), 0)::DOUBLE AS equity_return,
    paid < owed AS defaulted, due, shock + owed - due - coalesce(debts_owed - debts_due, 0) AS retained, default_cost, structure,
    day // 360 + 1 AS period, coalesce(debts_owed, 0) AS debts_owed, coalesce(debts_due, 0) AS debts_due
FROM firm_period_closed
LEFT JOIN (SELECT * EXCLUDE (seq, cause) FROM debts_totalled) USING (run, path, structure, day, firm)
