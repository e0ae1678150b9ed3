-- Mechanics that never acted.
SELECT 'These mechanics are on, but never acted: ' || string_agg(name, ', ' ORDER BY name)
    || '. This run does not test them. The view activity has the counts.' AS caution
FROM activity
WHERE times = 0
HAVING count(*) > 0
