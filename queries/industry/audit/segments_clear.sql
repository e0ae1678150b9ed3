-- Every insurer writes within its offer and at the market's rate. Together they write no more than is demanded, and at
-- a segment's own price, no less.
-- record: all
WITH books AS (
    SELECT path, day, line, territory, sum(exposure) AS written,
        bool_or(exposure > coalesce(capacity, 0)) AS is_beyond_an_offer, max(premium::DOUBLE - exposure * rate) AS most,
        min(premium::DOUBLE - exposure * rate) AS least
    FROM book_written
    LEFT JOIN offer_made USING (path, day, insurer_id, line, territory)
    JOIN (SELECT path, day, line, territory, rate FROM segment_cleared) USING (path, day, line, territory)
    GROUP BY ALL
)
SELECT path, seq, 'The market in ' || line || ', ' || territory || ' did not clear.' AS detail
FROM segment_cleared
LEFT JOIN books USING (path, day, line, territory)
JOIN eras ON day BETWEEN first_day AND last_day
WHERE is_beyond_an_offer
    OR greatest(most, -least) > 0.01 + written / 10 ** 12
    OR written > demand * (1 + 10 ** -12)
    OR NOT (map_from_entries(list_zip(json_keys(scenario, '$.lines'), scenario ->> '$.lines.*.one_price'))[line])::BOOLEAN
        AND coalesce(written, 0) < demand - 10 - (wanted::DOUBLE + capacity) / 10 ** 4
