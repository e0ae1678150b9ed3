-- Risks, treaties, reinsurers and mechanics that are switched on but never had an effect.
SELECT
    'These had no effect on any path: ' || string_agg(if(subject = 'mechanic', '', subject || ' ') || name, ', ' ORDER BY subject DESC, name)
        || '. This run does not test them. The view activity has the counts.' AS caution
FROM activity
WHERE times = 0 AND name <> 'ruin'
HAVING count(*) > 0
