-- How many events of each type does each run have?
-- run: Optional. The run's name.
-- in_summary: It counts only the types that were kept.
SELECT run, type, count(*) AS events
FROM events
WHERE run = coalesce($run, run)
GROUP BY ALL
ORDER BY run, events DESC, type
