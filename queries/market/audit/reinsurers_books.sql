-- A reinsurer's capital is the sum of its flows. It pays less than it owes only when it has nothing left, and it then
-- defaults.
-- needs: ReinsurerFounded
-- record: all
WITH movements AS (
    SELECT path, seq, reinsurer_id, capital AS movement FROM reinsurer_founded
    UNION ALL BY NAME SELECT path, seq, reinsurer_id, amount AS movement FROM reinsurance_premium_paid
    UNION ALL BY NAME SELECT path, seq, reinsurer_id, amount AS movement FROM retrocession_premium_paid
    UNION ALL BY NAME SELECT path, seq, cedent_id AS reinsurer_id, -amount AS movement FROM retrocession_premium_paid
    UNION ALL BY NAME SELECT path, seq, cause, reinsurer_id, -paid AS movement, owed - paid AS short FROM recovery_paid
    UNION ALL BY NAME SELECT path, seq, cause, reinsurer_id, -paid AS movement, owed - paid AS short FROM retrocession_paid
    UNION ALL BY NAME SELECT path, seq, cause, cedent_id AS reinsurer_id, paid AS movement FROM retrocession_paid
    UNION ALL BY NAME SELECT path, seq, reinsurer_id, -distributed AS movement, capital AS reported FROM reinsurer_year_closed
),
balances AS (
    SELECT *, sum(movement) OVER (PARTITION BY path, reinsurer_id ORDER BY seq ROWS UNBOUNDED PRECEDING) AS balance FROM movements
),
occurrences AS (
    SELECT path, cause, reinsurer_id, max(seq) AS seq, arg_max(balance, seq) AS balance, sum(short) AS short, count(*) AS payments
    FROM balances WHERE cause IS NOT NULL GROUP BY ALL
)
SELECT path, seq, 'The books of reinsurer ' || reinsurer_id || ' do not agree with its events.' AS detail
FROM balances WHERE reported <> balance OR reported < 0
UNION ALL
SELECT path, occurrences.seq, 'Reinsurer ' || reinsurer_id || ' did not pay just what it could of this occurrence.'
FROM occurrences LEFT JOIN reinsurer_defaulted AS failed USING (path, reinsurer_id)
WHERE balance < 0 OR short < 0 OR (short > 0 AND (balance > 0.01 * payments OR (failed.cause <= occurrences.cause) IS NOT TRUE))
