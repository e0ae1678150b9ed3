-- Fixed debts come to {debts}. Of all that firms owe one another, {unpaid} is not paid, and {defaults} firms default.
-- needs: debts_totalled
-- behind: debts = mean of network_firms.debts_owed where structure
-- behind: unpaid, defaults = from network_firms where structure, defaulted=true
SELECT
    sum(debts_owed)::DOUBLE / count(DISTINCT path) AS debts, sum(owed - paid)::DOUBLE / count(DISTINCT path) AS unpaid,
    round(count(DISTINCT (path, firm)) FILTER (defaulted) / count(DISTINCT path), 1) AS defaults,
    any_value(structure) AS _structure
FROM network_firms
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
HAVING debts > 0
