-- Each broker's score for each insurer and line at the year's end, and the business that they did together.
-- broker: The broker's number.
-- insurer: The insurer's number.
-- line: The line of business.
-- score: The strength of the relationship, from 0 to 1.
-- premium: Premium placed in the year.
-- order: path, year, broker, insurer, line
-- record: all
SELECT run, path, day // 360 + 1 AS year, broker_id AS broker, insurer_id AS insurer, line, score, coalesce(premium, 0) AS premium
FROM relationship_reviewed
LEFT JOIN (
    SELECT run, path, day // 360 * 360 + 359 AS closing_day, broker_id, insurer_id, line, sum(premium) AS premium
    FROM policy_bound GROUP BY run, path, closing_day, broker_id, insurer_id, line
) AS placed(run, path, day) USING (run, path, day, broker_id, insurer_id, line)
