-- Fixed debts come to {debts}. Of all that firms owe one another, {unpaid} is not paid, and {defaults} firms default.
-- needs: debts_totalled
SELECT
    sum(debts_owed)::DOUBLE / count(DISTINCT path) AS debts, sum(owed - paid)::DOUBLE / count(DISTINCT path) AS unpaid,
    round(count(DISTINCT (path, firm)) FILTER (defaulted) / count(DISTINCT path), 1) AS defaults
FROM network_firms
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
HAVING debts > 0
