-- what all classes pay in the whole run-off
SELECT path, sum(paid) AS badness FROM reserve_paths GROUP BY path
