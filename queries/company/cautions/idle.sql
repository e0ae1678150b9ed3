-- What is switched on and never did anything.
SELECT
    'Nothing came of ' || string_agg(if(subject = 'mechanic', '', subject || ' ') || name, ', ' ORDER BY subject DESC, name)
        || ' on any path, so this run does not test that. The view activity has the counts.' AS caution
FROM activity
WHERE times = 0 AND name <> 'ruin'
HAVING count(*) > 0
