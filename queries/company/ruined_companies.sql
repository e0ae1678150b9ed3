-- On which paths is the company ruined, and by how much? To see why, use `explain` on a path's closing own funds.
-- run: Optional. The run's name.
-- top: Optional. How many to list; 10 by default.
SELECT run, path, day // 360 + 1 AS year, seq, shortfall
FROM own_funds_exhausted
WHERE run = coalesce($run, run)
ORDER BY shortfall DESC, run, path
LIMIT coalesce($top, 10)
