-- The insurers' capital, premium and reserves add up to the industry's.
-- record: all
WITH sums AS (SELECT path, day, [sum(capital), sum(premium), sum(reserves)] AS totals FROM insurer_accounted GROUP BY ALL)
SELECT path, seq, 'The insurers do not add up to the industry in year ' || (day // 360 + 1) || '.' AS detail
FROM industry_year_closed LEFT JOIN sums USING (path, day)
WHERE [capital, premium, reserves] <> coalesce(totals, [0, 0, 0])
