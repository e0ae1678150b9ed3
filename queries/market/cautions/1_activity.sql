-- Mechanics that never acted, and limits that were never reached.
SELECT
    if(subject = 'mechanic', 'These mechanics are on, but never acted: ', 'These limits were never reached: ')
        || string_agg(name, ', ' ORDER BY name) || '. This run does not test them. The view activity has the counts.' AS caution
FROM activity WHERE times = 0
GROUP BY subject
ORDER BY subject DESC
