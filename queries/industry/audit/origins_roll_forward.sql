-- What is booked for a year's claims is its payments plus the change in its reserve.
-- record: all
SELECT path, seq, 'The reserve of insurer ' || insurer_id || ' for year ' || origin_year || ' does not roll forward.' AS detail
FROM claims_developed
QUALIFY loss IS DISTINCT FROM paid::DECIMAL(38, 2) + reserve
    - lag(reserve, 1, 0) OVER (PARTITION BY path, insurer_id, line, origin_year ORDER BY day)
