-- How each firm's equity return differs from that in the first structure, on a log scale. The outer bars take in all beyond 100 points.
-- chart: histogram start=change_from x=change_to y=cases panel=structure log=y
-- same_scale: yes
-- change_to: Change in equity return (%)
-- cases: Cases
-- behind: cases = from network_firms.equity_return where structure
--   counts the firms and paths whose last equity return differs by so much from that in the first structure.
WITH finals AS (
    SELECT path, structure, firm, arg_max(end_equity, day)::DOUBLE / nullif(arg_min(equity, day), 0)::DOUBLE AS equity_return
    FROM firm_period_closed
    GROUP BY path, structure, firm
),
changes AS (
    SELECT other.structure, other.equity_return - base.equity_return AS change
    FROM finals AS base JOIN finals AS other USING (path, firm)
    WHERE base.structure = (SELECT arg_min(structure, seq) FROM period_settled) AND other.structure <> base.structure
),
binned AS (SELECT structure, greatest(least(round(20 * change), 20), -20) + 0 AS bin FROM changes WHERE change IS NOT NULL)
SELECT structure, (bin - 0.5) / 20 AS change_from, (bin + 0.5) / 20 AS change_to, count(*) AS cases
FROM binned
GROUP BY structure, bin
QUALIFY sum(cases) OVER (PARTITION BY structure) >= 30
ORDER BY structure, bin
