-- Every insurer writes within its offer and at the market's rate. Together the insurers write what is demanded. In a
-- line with `one_price`, they write no more than is demanded over the whole line.
-- record: all
WITH books AS (
    SELECT path, day, line, territory, sum(exposure) AS written,
        bool_or(exposure > coalesce(capacity, 0)) AS is_beyond_an_offer, max(premium::DOUBLE - exposure * rate) AS most,
        min(premium::DOUBLE - exposure * rate) AS least
    FROM book_written
    LEFT JOIN offer_made USING (path, day, insurer_id, line, territory)
    JOIN (SELECT path, day, line, territory, rate FROM segment_cleared) USING (path, day, line, territory)
    GROUP BY ALL
),
markets AS (
    SELECT *, sum(written) OVER whole_line AS written_in_line, sum(demand) OVER whole_line AS demand_in_line,
        (map_from_entries(list_zip(json_keys(scenario, '$.lines'), scenario ->> '$.lines.*.one_price'))[line])::BOOLEAN AS has_one_price
    FROM segment_cleared
    LEFT JOIN books USING (path, day, line, territory)
    JOIN eras ON day BETWEEN first_day AND last_day
    WINDOW whole_line AS (PARTITION BY path, day, line)
)
SELECT path, seq, 'The market in ' || line || ', ' || territory || ' did not clear.' AS detail
FROM markets
WHERE is_beyond_an_offer
    OR greatest(most, -least) > 0.01 + written / 10 ** 12
    OR written > if(has_one_price, wanted, demand) * (1 + 10 ** -12)
    OR written_in_line > demand_in_line * (1 + 10 ** -12)
    OR NOT has_one_price AND coalesce(written, 0) < demand - 10 - (wanted::DOUBLE + capacity) / 10 ** 4
