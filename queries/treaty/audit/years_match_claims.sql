-- Each year's closing figures are the sums of its claims and recoveries.
-- record: all
WITH claimed AS (SELECT path, sum(amount) AS gross, min(amount) AS smallest FROM claim_occurred GROUP BY path),
recovered AS (SELECT path, programme, treaty, sum(amount) AS amount FROM recovery_made GROUP BY ALL)
SELECT path, seq, 'The gross loss is not the sum of the claims.' AS detail
FROM (SELECT * FROM programme_year_closed WHERE programme = 'gross') FULL JOIN claimed USING (path)
WHERE net IS DISTINCT FROM coalesce(gross, 0) OR smallest < 0
UNION ALL
SELECT path, seq, 'The account of ' || treaty || ' is not the sum of its recoveries.'
FROM treaty_year_closed FULL JOIN recovered USING (path, programme, treaty)
WHERE recovery IS DISTINCT FROM coalesce(amount, 0)
