-- A buyer is replaced if and only if it is ruined, and asks to insure its assets at a value that is in proportion to
-- its equity.
-- needs: BuyerFounded
-- record: all
WITH equities AS (
    SELECT path, seq, insured_id, equity FROM buyer_founded
    UNION ALL SELECT path, seq, insured_id, equity FROM buyer_replaced
    UNION ALL SELECT path, seq, insured_id, equity FROM buyer_year_closed
),
requests AS (
    SELECT request.*, held.value AS worth, request.value::DOUBLE / registered.value::DOUBLE AS size, registered.value AS first_value
    FROM coverage_requested AS request
    JOIN asset_registered AS registered USING (path, asset_id)
    ASOF JOIN asset_values AS held ON held.path = request.path AND held.asset_id = request.asset_id AND held.seq < request.seq
)
SELECT path, coalesce(closed.seq, fresh.seq) AS seq, 'Insured ' || insured_id || ' was not replaced just when ruined.' AS detail
FROM (FROM buyer_year_closed WHERE equity <= 0 AND path IN (SELECT path FROM buyer_founded)) AS closed
FULL JOIN buyer_replaced AS fresh USING (path, day, insured_id)
WHERE (closed.equity <= 0 AND fresh.equity > 0) IS NOT TRUE
UNION ALL
SELECT request.path, request.seq, 'This request is not for the value that its owner''s equity bears.'
FROM requests AS request
JOIN (SELECT path, insured_id, equity AS first_equity FROM buyer_founded) USING (path, insured_id)
ASOF JOIN equities AS books ON books.path = request.path AND books.insured_id = request.insured_id AND books.seq < request.seq
-- A buyer that renews in January uses accounts that it has yet to close. A tiny buyer's assets may not follow its equity.
WHERE value <> worth OR (
    inception_day % 360 > 0 AND least(first_equity, equity, first_value * equity::DOUBLE / first_equity::DOUBLE) > 1000
    AND abs(ln(size) - least(greatest(ln(equity::DOUBLE / first_equity::DOUBLE), -7), 14)) > 0.0501
)
