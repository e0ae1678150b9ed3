-- Mechanics and limits that had an effect: {acting} of the {count} that are switched on.
-- chart: table
-- behind: times, paths = from activity where name, subject
SELECT name, subject, times, paths, count(*) FILTER (times > 0) OVER () AS acting, count(*) OVER () AS "count"
FROM activity
ORDER BY times, name
