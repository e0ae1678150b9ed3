-- The origins' totals add up to the class's.
WITH origins AS (
    SELECT path, class_name AS class, min(seq) AS seq, sum(paid) AS all_paid, sum(first_year_loss) AS first_year_loss
    FROM origin_run_off
    GROUP BY ALL
)
SELECT path, seq, 'The origins of ' || class || ' do not add up to its years.' AS detail
FROM reserve_paths FULL JOIN origins USING (path, class)
WHERE paid IS DISTINCT FROM all_paid OR one_year_loss IS DISTINCT FROM first_year_loss
