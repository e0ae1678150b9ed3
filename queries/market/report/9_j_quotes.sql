-- The spread of quotes for one risk[, on the first path]: their standard deviation over their mean, averaged over the year's risks.
-- chart: lines x=year y=spread
-- regenerated: SELECT first_path AS path FROM runs
-- year: Year
-- spread: Spread of quotes (%)
-- behind: spread = from lead_quote_issued where path, year
WITH risks AS (
    SELECT path, min(day) // 360 + 1 AS year, stddev(premium::DOUBLE) / nullif(avg(premium), 0) AS spread
    FROM lead_quote_issued
    WHERE path = (SELECT first_path FROM runs)
    GROUP BY path, submission_id
    HAVING count(*) > 1
)
SELECT year, avg(spread) AS spread, path AS _path FROM risks GROUP BY path, year ORDER BY year
