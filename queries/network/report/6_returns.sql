-- The firms' equity returns[, over all shocks], on a log scale. 100% is no loss, and the first bar takes in all below -100%.
-- chart: histogram start=return_from x=return_to y=cases panel=structure log=y
-- same_scale: yes
-- return_to: End equity over opening equity (%)
-- cases: Cases
-- behind: cases = from network_firms.equity_return where structure
--   counts the firms and paths whose last equity return lies in one range.
WITH finals AS (
    SELECT structure, arg_max(end_equity, day)::DOUBLE / nullif(arg_min(equity, day), 0)::DOUBLE AS equity_return
    FROM firm_period_closed
    GROUP BY path, structure, firm
),
binned AS (SELECT structure, greatest(ceil(20 * equity_return), -19) AS bin FROM finals WHERE equity_return IS NOT NULL)
SELECT structure, (bin - 1) / 20 AS return_from, bin / 20 AS return_to, count(*) AS cases
FROM binned
GROUP BY structure, bin
QUALIFY sum(cases) OVER (PARTITION BY structure) >= 30
ORDER BY structure, bin
