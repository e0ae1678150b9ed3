-- What `diff` compares: each class's payments, and its loss in the first year.
SELECT
    path,
    NULL::INTEGER AS year,
    unnest([class || ' paid', class || ' one_year_loss']) AS measure,
    unnest([paid::DOUBLE, one_year_loss::DOUBLE]) AS value
FROM reserve_paths
ORDER BY path, class
