-- A layer is dropped, or placed only in part, only after every willing insurer was asked and all their capacity for it
-- was used.
-- needs: SlipOpened
-- record: all
WITH short AS (
    SELECT path, submission_id, ending.seq, slip.day, line, layer, signed
    FROM (
        SELECT path, seq, submission_id, signed FROM risk_placed WHERE signed < 10000
        UNION ALL SELECT path, seq, submission_id, NULL FROM submission_dropped
    ) AS ending
    JOIN slip_opened AS slip USING (path, submission_id)
),
willing AS (
    SELECT short.path, submission_id, insurer AS insurer_id
    FROM short
    JOIN insurers ON insurers.path = short.path AND day >= 360 * coalesce(entry_year, 0)
        AND coalesce(seq < insolvency_seq, true) AND coalesce(day < 360 * withdrawal_year, true)
    JOIN insurer_terms AS era ON era.kind = insurers.kind AND day BETWEEN first_day AND last_day
    WHERE ((terms ->> 'lines') IS NULL OR list_contains(terms ->> '$.lines[*]', line))
        AND ((terms ->> 'layers') IS NULL OR list_contains(terms ->> '$.layers[*]', layer::VARCHAR))
),
rooms AS (
    SELECT path, submission_id, sum(room) AS room
    FROM (
        SELECT path, submission_id, room FROM lead_quoted SEMI JOIN quote_accepted USING (path, submission_id, insurer_id)
        UNION ALL SELECT path, submission_id, room FROM line_offered
    )
    SEMI JOIN short USING (path, submission_id)
    GROUP BY ALL
)
SELECT path, seq, 'This layer fell short, though insurer ' || insurer_id || ' was not asked.' AS detail
FROM short JOIN (SELECT * FROM willing ANTI JOIN slip_shown USING (path, submission_id, insurer_id)) USING (path, submission_id)
UNION ALL
SELECT path, seq, 'This layer fell short, though there was room for ' || room || ' basis points.'
FROM short JOIN rooms USING (path, submission_id) JOIN eras ON day BETWEEN first_day AND last_day
WHERE room > signed OR (signed IS NULL AND room >= (scenario ->> '$.placement.minimum_order')::DOUBLE * 10000)
