-- Each revision of an origin's reserve starts from that origin's previous reserve.
-- record: all
SELECT path, seq, 'The revision of ' || origin || ' in ' || class_name || ' does not start from its last reserve.' AS detail
FROM reserve_revised
LEFT JOIN (SELECT class AS class_name, origin, reserve AS opening FROM valued_origins) USING (class_name, origin)
QUALIFY reserve - change IS DISTINCT FROM lag(reserve, 1, opening) OVER (PARTITION BY path, class_name, origin ORDER BY seq)
