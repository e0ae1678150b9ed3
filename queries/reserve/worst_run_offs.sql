-- Which paths lose most in the first year, over all the classes? Use `explain` to break one of them down by origin.
-- run: Optional. The run's name.
-- top: Optional. How many to list; 10 by default.
SELECT run, path, sum(one_year_loss) AS one_year_loss, sum(ultimate_loss) AS ultimate_loss
FROM reserve_paths
WHERE run = coalesce($run, run)
GROUP BY run, path
ORDER BY sum(one_year_loss) DESC, run, path
LIMIT coalesce($top, 10)
