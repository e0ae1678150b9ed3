-- The segments, the cohorts, the claims by source and the suppliers of cover all add up to the industry's year.
WITH parts AS (
    SELECT path, day, premium AS of_segments FROM segment_year_closed
    UNION ALL BY NAME
    SELECT path, day, premium AS of_cohorts, capital AS held, failures AS failed FROM cohort_year_closed
    UNION ALL BY NAME
    SELECT path, day, actual AS booked FROM claims_tallied
    UNION ALL BY NAME
    SELECT path, day, premium AS ceded, recoveries AS recovered FROM supplier_year_closed
),
sums AS (SELECT path, day, coalesce(sum(COLUMNS(* EXCLUDE (path, day))), 0) FROM parts GROUP BY path, day)
SELECT path, seq, 'The parts of year ' || (day // 360 + 1) || ' do not add up to the industry''s.' AS detail
FROM industry_year_closed LEFT JOIN sums AS parts(path, day, of_segments, of_cohorts, held, failed, booked, ceded, recovered) USING (path, day)
WHERE [of_segments, of_cohorts, held, failed, booked, ceded, recovered] IS DISTINCT FROM [
    premium, premium, capital, failures, attritional_claims::DECIMAL(38, 2) + catastrophe_claims - reserve_release, cover_premium, recoveries
]
