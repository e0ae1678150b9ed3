-- A firm pays in full, or else pays all that it has, and its account adds up.
SELECT path, seq, 'The account of ' || firm || ' does not add up, or it did not pay what it could.' AS detail
FROM (
    SELECT *, greatest(equity, 0) + received - default_cost - paid AS left_over, 1 + 1e-6 * (owed + due)::DOUBLE AS rounding
    FROM firm_period_closed
)
QUALIFY end_equity <> equity - shock - paid + received - default_cost OR paid > owed OR left_over < -rounding
    OR (paid < owed AND left_over > rounding) OR (paid = owed AND default_cost <> 0)
    OR equity <> lag(end_equity) OVER (PARTITION BY path, structure, firm ORDER BY day)
