-- The spread of prices paid for a first layer[, on the first path]: the median policy, and the middle 90%.
-- chart: lines x=year y=median low=p05 high=p95 panel=line
-- regenerated: SELECT first_path AS path FROM runs
-- year: Year
-- median: Rate on line (%)
-- behind: median, p05, p95 = from policy_bound where path, year, line, layer=1
WITH policies AS (
    SELECT path, line, day // 360 + 1 AS year, sum(premium)::DOUBLE / nullif(sum(sum_insured), 0)::DOUBLE AS rate
    FROM policy_bound
    WHERE layer = 1 AND path = (SELECT first_path FROM runs)
    GROUP BY path, line, year, policy_id
)
SELECT line, year, median(rate) AS median, quantile_cont(rate, 0.05) AS p05, quantile_cont(rate, 0.95) AS p95, path AS _path
FROM policies
GROUP BY path, line, year
ORDER BY line, year
