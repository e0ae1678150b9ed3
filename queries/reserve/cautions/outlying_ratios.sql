-- Age-to-age ratios that lie far from the others of their development step. Each ratio is measured against the others
-- alone, since an outlier inflates the sigma of its own step.
WITH ratios AS (
    SELECT
        *,
        count(*) OVER step - 2 AS freedom,
        earlier / sum(earlier) OVER step AS weight,
        age_to_age - sum(earlier * age_to_age) OVER step / sum(earlier) OVER step AS gap
    FROM (SELECT *, (cumulative - incremental)::DOUBLE AS earlier FROM reserve_triangle)
    WHERE is_used AND earlier > 0 AND residual IS NOT NULL
    WINDOW step AS (PARTITION BY class, development)
),
squares AS (
    SELECT *, earlier * gap ** 2 / (1 - weight) AS own, sum(earlier * gap ** 2) OVER (PARTITION BY class, development) AS of_step
    FROM ratios
    WHERE freedom >= 2
),
-- The bound approximates the point that Student's t exceeds once in a thousand times.
outliers AS (
    SELECT *
    FROM squares
    WHERE own > (3.29 + 9.7 / freedom + 94 / freedom ** 2) ** 2 * (of_step - own) / freedom AND abs(gap) > 0.01
),
worded AS (
    SELECT
        format('{} at {} in {} ({:.3f})', origin, development, class, age_to_age) AS ratio,
        abs(gap) AS distance
    FROM outliers
)
SELECT
    'Some age-to-age ratios lie far from the others of their development step. They lead to the cells '
        || array_to_string(list(ratio ORDER BY distance DESC, ratio)[:3], ', ')
        || if(count(*) > 3, ' and ' || (count(*) - 3) || ' more', '')
        || '. Check those cells. To leave a ratio out, list the development that it starts from under the key `exclude`.' AS caution
FROM worded
HAVING count(*) > 0
