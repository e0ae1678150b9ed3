-- Each insurer's capital and investments are the sums of its events, and it holds the reserves that it booked.
-- record: all
WITH movements AS (
    SELECT path, day, insurer_id, capital AS gain, capital AS cash FROM insurer_licensed
    UNION ALL SELECT path, day, insurer_id, premium - expenses, premium - expenses FROM book_written
    UNION ALL SELECT path, day, insurer_id, -premium, -premium FROM layer_bought
    UNION ALL SELECT path, day, insurer_id, -amount, -amount FROM catastrophe_claimed
    UNION ALL SELECT path, day, insurer_id, amount, amount FROM layer_recovered
    UNION ALL SELECT path, day, insurer_id, amount, amount FROM returns_earned
    UNION ALL SELECT path, day, insurer_id, amount, amount FROM capital_moved
    UNION ALL SELECT path, day, insurer_id, -loss, -paid FROM claims_developed
),
to_date AS (
    SELECT path, day // 360 * 360 + 359 AS closing_day, insurer_id, sum(sum(gain)) OVER so_far AS gained, sum(sum(cash)) OVER so_far AS received
    FROM movements
    GROUP BY path, closing_day, insurer_id
    WINDOW so_far AS (PARTITION BY path, insurer_id ORDER BY closing_day)
),
booked AS (SELECT path, day, insurer_id, sum(reserve) AS reserved FROM claims_developed GROUP BY ALL)
SELECT closed.path, seq, 'The accounts of insurer ' || closed.insurer_id || ' do not match its events.' AS detail
FROM (FROM insurer_accounted LEFT JOIN booked USING (path, day, insurer_id)) AS closed
ASOF LEFT JOIN to_date ON closed.path = to_date.path AND closed.insurer_id = to_date.insurer_id AND day >= closing_day
WHERE [capital, investments, reserves] IS DISTINCT FROM [gained, received, coalesce(reserved, 0)] OR gained + reserves <> received
