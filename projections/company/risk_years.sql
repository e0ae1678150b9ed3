-- Each year's loss before tax on each path, by risk. There are no rows after the year of ruin.
-- risk: `premium`, `catastrophe`, `reserve`, `credit`, `market` or `operational`.
-- loss: The loss; negative for a profit.
-- order: path, year, risk
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational']) AS risk,
    unnest([premium, catastrophe, reserve, credit, market, operational]) AS loss
FROM year_attributed
-- explains: loss
SELECT * EXCLUDE (line) FROM company_entries
