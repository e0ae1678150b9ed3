-- What could not be worked out exactly, and why.
-- needs: exact_figures
SELECT 'Some exact figures of ' || string_agg(subject, ', ' ORDER BY subject) || ' are left empty. ' || note AS caution
FROM (SELECT DISTINCT programme || coalesce('.' || treaty, '') AS subject, note FROM exact_figures WHERE note IS NOT NULL AND figure <> 'sd')
GROUP BY note ORDER BY note
