-- What was at work: {acting} of the {count} mechanics and limits that are switched on.
-- chart: table
SELECT name, subject, times, paths, count(*) FILTER (times > 0) OVER () AS acting, count(*) OVER () AS "count"
FROM activity
ORDER BY times, name
