-- How often buyers chose each retention. A summary run has this view only with `[shopping]` or `[solvency]`.
-- retention: The retention, as a fraction of the first layer.
-- choices: How often it was chosen.
-- order: path, year, retention
-- record: all
-- unless: layer_year_closed
SELECT run, path, day // 360 + 1 AS year, retention, sum(times)::BIGINT AS choices
FROM (
    SELECT run, path, day, retention, 1 AS times FROM retention_chosen
    UNION ALL
    SELECT run, path, day, retention, times FROM retention_counted WHERE run IN (SELECT run FROM runs WHERE record = 'summary')
)
GROUP BY run, path, year, retention
