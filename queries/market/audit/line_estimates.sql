-- An insurer's estimate for a line moves towards the blend of its own burning cost and the published burning cost of
-- that line.
-- needs: LineEstimateRevised
WITH estimates AS (
    SELECT
        revised.path, revised.seq, insurer_id, attritional_elf, (terms ->> 'ewma_credibility')::DOUBLE AS weight,
        coalesce(
            lag(attritional_elf) OVER (PARTITION BY revised.path, insurer_id, revised.line ORDER BY revised.day),
            (terms ->> 'attritional_elf')::DOUBLE,
            (SELECT any_value(attritional_elf) FROM average_asset_rated)
        ) AS before,
        if(revised.day < 360, NULL, credibility * coalesce(revised.burning_cost, 0) + (1 - credibility) * market.burning_cost) AS blended
    FROM line_estimate_revised AS revised
    LEFT JOIN statistics_published AS market USING (path, day, line)
    JOIN insurers ON insurers.path = revised.path AND insurer = insurer_id
    JOIN insurer_terms AS era ON era.kind = insurers.kind AND revised.day BETWEEN first_day AND last_day
)
SELECT path, seq, 'This estimate of insurer ' || insurer_id || ' does not follow from the year''s figures.' AS detail
FROM estimates
WHERE abs(attritional_elf - before - weight * coalesce(blended - before, 0)) > 1e-12 * (1 + attritional_elf)
