-- The fixed point that was settled agrees with the firms' accounts, and the other fixed point only moves money between
-- firms.
-- needs: FixedPointsCompared
WITH compared AS (
    SELECT
        compared.*, (scenario ->> '$.fixed_point') IS NOT DISTINCT FROM 'greatest' AS at_greatest
    FROM fixed_points_compared AS compared JOIN eras ON day BETWEEN first_day AND last_day
)
SELECT path, compared.seq, 'The comparison of ' || firm || ' does not agree with its account.' AS detail
FROM compared LEFT JOIN firm_period_closed USING (path, structure, day, firm)
WHERE [owed, paid, received, end_equity] IS DISTINCT FROM if(
    at_greatest, [greatest_owed, greatest_paid, greatest_received, greatest_end_equity],
    [least_owed, least_paid, least_received, least_end_equity]
)
UNION ALL
SELECT path, min(seq), 'In ' || structure || ', what is paid and what is received do not change alike between the fixed points.'
FROM compared
GROUP BY path, structure, day
HAVING sum(greatest_paid - least_paid) <> sum(greatest_received - least_received)
