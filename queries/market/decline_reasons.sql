-- Why did insurers turn risks away, year by year?
-- run: Optional. The run's name.
-- record: all
SELECT run, day // 360 + 1 AS year, reason, count(*) AS declines
FROM (
    SELECT run, day, reason FROM lead_quote_declined
    UNION ALL SELECT run, day, reason FROM binding_declined
    UNION ALL SELECT run, day, reason FROM line_declined
)
WHERE run = coalesce($run, run)
GROUP BY ALL
ORDER BY ALL
