-- Each shock's outcome in each structure, over all its periods.
-- default: yes
-- shock: The loss that entered the network.
-- liabilities: All that reinsurers owed.
-- defaults: The number of firms that paid less than they owed.
-- uncovered: The firms' negative equity at the end: claims that nobody pays.
-- spiral_multiplier: Liabilities over the shock.
-- default_costs: What was lost in defaults.
-- spectral_radius: The spectral radius of the matrix of shares, with all layers taken together.
-- unique_solution: Whether the network has only one fixed point for any shock.
-- structure: The version of the network.
-- debts: The fixed debts that fell due, which are not among the liabilities.
-- order: path, structure
-- one: structure
-- ratios: spiral_multiplier = liabilities / shock
WITH totals AS (
    SELECT
        run, path, structure, sum(firms.shock) AS shock, sum(owed) AS owed,
        count(DISTINCT firm) FILTER (paid < owed) AS defaults,
        coalesce(-sum(end_equity) FILTER (end_equity < 0 AND firms.day = diagnosis.day), 0) AS uncovered,
        sum(default_cost) AS default_costs, any_value(spectral_radius) AS spectral_radius,
        any_value(unique_solution) AS unique_solution
    FROM firm_period_closed AS firms JOIN network_diagnosed AS diagnosis USING (run, path, structure)
    GROUP BY run, path, structure
),
indebted AS (SELECT run, path, structure, sum(debts_owed) AS debts FROM debts_totalled GROUP BY ALL)
SELECT
    run, path, shock, owed - coalesce(debts, 0) AS liabilities, defaults, uncovered, liabilities::DOUBLE / nullif(shock, 0)::DOUBLE AS spiral_multiplier,
    default_costs, spectral_radius, unique_solution, structure, coalesce(debts, 0) AS debts
FROM totals LEFT JOIN indebted USING (run, path, structure)

-- explains: shock, liabilities, default_costs, debts
-- shares: subject_shares
SELECT path, seq, structure, period, firm, item, shock, if(item = 'inward', owed, 0) AS liabilities, default_cost AS default_costs, debts_owed AS debts
FROM firm_entries

-- explains: uncovered
-- shares: subject_shares
SELECT * EXCLUDE (equity, end_equity), -end_equity AS uncovered
FROM equity_by_period
SEMI JOIN (
    SELECT path, structure, firm, day // 360 + 1 AS period FROM firm_period_closed SEMI JOIN network_diagnosed USING (path, structure, day) WHERE end_equity < 0
) USING (path, structure, firm, period)
