-- What was at work: {idle} of the {count} mechanics and limits that are switched on never acted.
-- chart: table
SELECT name, subject, times, paths, count(*) FILTER (times = 0) OVER () AS idle, count(*) OVER () AS "count"
FROM activity
ORDER BY times, name
