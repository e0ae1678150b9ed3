-- Treaties are placed within the reinsurers' capacity, and each reinsurer owes its share of the treaties' recoveries.
-- needs: ReinsurerFounded
-- record: all
WITH placed AS (SELECT path, day // 360 AS closed_years, insurer_id, treaty, max(seq) AS seq, sum(part) AS parts FROM treaty_placed GROUP BY ALL),
due AS (
    SELECT path, cause, insurer_id, sum(recovery::DOUBLE * parts / 1e4) AS amount, count(*) AS treaties, bool_and(recovery <= subject) AS within
    FROM (SELECT *, day // 360 AS closed_years FROM occurrence_ceded) JOIN placed USING (path, closed_years, insurer_id, treaty)
    GROUP BY ALL
),
owed AS (SELECT path, cause, insurer_id, sum(owed) AS amount FROM recovery_paid GROUP BY ALL)
SELECT path, seq, 'The treaty ' || treaty || ' of insurer ' || insurer_id || ' is placed more than once over.' AS detail
FROM placed WHERE parts > 10000
UNION ALL
SELECT path, max(taken.seq), 'Reinsurer ' || reinsurer_id || ' wrote more than its capacity.'
FROM treaty_placed AS taken LEFT JOIN capacity_offered USING (path, day, reinsurer_id)
GROUP BY path, day, reinsurer_id HAVING sum(cover) > coalesce(any_value(capacity), 0)
UNION ALL
SELECT path, cause, 'What insurer ' || insurer_id || ' was owed for this occurrence is not what its treaties recover.'
FROM due FULL JOIN owed USING (path, cause, insurer_id)
WHERE (within AND abs(due.amount - coalesce(owed.amount, 0)) <= 0.011 * treaties + 1e-14 * due.amount) IS NOT TRUE
