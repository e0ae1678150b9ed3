-- The reinsurance programme that each insurer held in each year. Without `[reinsurance.market]`, this view needs a run
-- that records every event.
-- insurer: The insurer's number.
-- programme: The programme's name; NULL for no reinsurance.
-- order: path, year, insurer
SELECT run, path, day // 360 + 1 AS year, insurer_id AS insurer, programme FROM programme_chosen
UNION ALL
SELECT DISTINCT run, path, day // 360 + 1, insurer, terms ->> 'programme'
FROM (SELECT run, path, day, insurer_id AS insurer FROM treaty_placed ANTI JOIN programme_chosen USING (run))
JOIN insurers USING (run, path, insurer)
JOIN insurer_terms USING (run, kind)
WHERE day BETWEEN first_day AND last_day
