-- Events by type.
-- chart: bars label=type value=events
-- events: Events (count)
-- behind: events = from events where type
SELECT type, count(*) AS events FROM events GROUP BY type ORDER BY events DESC, type LIMIT 40
