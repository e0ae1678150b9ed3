-- A year's loss is its payments plus the change in the reserve, and nothing is left after the last year.
WITH years AS (
    SELECT
        *,
        lag(reserve, 1, opening) OVER (PARTITION BY path, class_name ORDER BY day) AS earlier,
        day = max(day) OVER () AS is_last
    FROM reserve_year_closed
    LEFT JOIN (SELECT class AS class_name, sum(reserve)::DECIMAL(18, 2) AS opening FROM valued_origins GROUP BY class) USING (class_name)
)
SELECT path, seq, 'The reserve of ' || class_name || ' does not follow from the year before, or is not run off.' AS detail
FROM years
WHERE loss IS DISTINCT FROM paid + reserve - earlier OR (is_last AND reserve <> 0)
