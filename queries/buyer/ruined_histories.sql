-- Which histories ended in ruin soonest? Use `expand` on one of these paths to see it claim by claim.
-- run: Optional. The run's name.
-- top: Optional. How many to list; 10 by default.
SELECT run, path, seq, option, ruin_year
FROM buyer_histories
WHERE run = coalesce($run, run) AND ruin_year IS NOT NULL
ORDER BY ruin_year, run, path, seq
LIMIT coalesce($top, 10)
