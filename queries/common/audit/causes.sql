-- Every event's cause is an earlier event.
SELECT path, seq, 'This ' || type || ' gives seq ' || cause || ' as its cause, which is not earlier.' AS detail
FROM events
WHERE cause >= seq OR cause < 0
