-- Where the loss travelled[ on path {path}, the worst]: from the three largest shocks, along each firm's largest claims on its reinsurers. Orange reinsurers default.
-- chart: flow from=cedent to=reinsurer step=step value=liability marked=defaults
-- regenerated: SELECT path FROM firm_period_closed WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled) GROUP BY path ORDER BY sum(equity - end_equity) DESC, path LIMIT 1
-- liability: Owed to the cedent (currency)
-- behind: liability = network_contracts.liability where path, structure, cedent, reinsurer
WITH RECURSIVE worst AS (
    SELECT path, structure
    FROM firm_period_closed
    WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
    GROUP BY path, structure
    ORDER BY sum(equity - end_equity) DESC, path
    LIMIT 1
),
claims AS (
    SELECT cedent, reinsurer, sum(amount) AS liability
    FROM liability_arose SEMI JOIN worst USING (path, structure)
    GROUP BY cedent, reinsurer
    QUALIFY liability > 0 AND row_number() OVER (PARTITION BY cedent ORDER BY liability DESC, reinsurer) <= 3
),
firms AS (
    SELECT firm, sum(shock) AS shock, bool_or(paid < owed) AS defaults
    FROM firm_period_closed SEMI JOIN worst USING (path, structure)
    GROUP BY firm
),
reached(firm, steps) AS (
    (SELECT firm, 0 FROM firms WHERE shock > 0 AND firm IN (SELECT cedent FROM claims) ORDER BY shock DESC, firm LIMIT 3)
    UNION
    SELECT reinsurer, steps + 1 FROM reached JOIN claims ON cedent = firm WHERE steps < 4
)
SELECT steps + 1 AS step, cedent, reinsurer, liability, defaults, path, structure AS _structure
FROM (SELECT firm AS cedent, min(steps) AS steps FROM reached GROUP BY firm)
JOIN claims USING (cedent)
JOIN firms ON firm = reinsurer, worst
ORDER BY step, liability DESC, cedent, reinsurer
LIMIT 30
