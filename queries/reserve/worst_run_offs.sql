-- The ten paths with the largest loss in the first year, over all the classes.
SELECT path, sum(one_year_loss) AS one_year_loss, sum(ultimate_loss) AS ultimate_loss
FROM reserve_paths
GROUP BY path
ORDER BY 2 DESC, path
LIMIT 10
