-- The typical path, which reports draw. Its worst combined ratio is the median of all the paths' worst combined ratios.
-- paths: all
WITH worst AS (SELECT run, path, max(combined_ratio) AS highest FROM industry_years GROUP BY run, path)
SELECT run, path
FROM worst
QUALIFY row_number() OVER (PARTITION BY run ORDER BY highest, path) = (count(*) OVER (PARTITION BY run) + 1) // 2
