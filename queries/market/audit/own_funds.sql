-- Own funds are capital less unearned premium, and the requirement covers the premium floor and the territories' PMLs.
-- needs: SolvencyReported
WITH books AS (
    SELECT
        path, day, insurer_id, capital, premium,
        sum(premium - earned_premium) OVER (PARTITION BY path, insurer_id ORDER BY day) AS still_unearned
    FROM insurer_year_closed
),
catastrophes AS (SELECT path, day, insurer_id, sqrt(sum(pow(net_pml, 2))) AS pml FROM exposure_reported GROUP BY ALL),
-- Where reinsurance is traded, the floor is net of quota shares.
ceded AS (
    SELECT path, year * 360 - 1 AS day, insurer AS insurer_id, least(sum(share), 1) AS ceded_share
    FROM (SELECT path, day // 360 + 1 AS year, insurer_id AS insurer, programme FROM programme_chosen)
    JOIN outward_terms USING (year, programme) WHERE attachment = 0 GROUP BY ALL
),
terms AS (
    SELECT
        first_day, eras.last_day, kind, (scenario ->> '$.solvency.uplift')::DOUBLE AS uplift,
        (scenario ->> '$.solvency.premium_floor')::DOUBLE AS premium_floor,
        cost_rate AS costs
    FROM insurer_terms JOIN eras USING (first_day)
)
SELECT path, seq, 'Insurer ' || insurer_id || ' misreported its own funds or its requirement.' AS detail
FROM (
    SELECT report.*, imposed.uplift AS imposed_uplift
    FROM solvency_reported AS report
    ASOF LEFT JOIN limits_imposed AS imposed
        ON imposed.path = report.path AND imposed.insurer_id = report.insurer_id AND imposed.seq < report.seq
)
LEFT JOIN books USING (path, day, insurer_id)
LEFT JOIN ceded USING (path, day, insurer_id)
LEFT JOIN catastrophes USING (path, day, insurer_id)
LEFT JOIN (SELECT path, insurer AS insurer_id, kind FROM insurers) USING (path, insurer_id)
LEFT JOIN terms USING (kind)
WHERE day BETWEEN first_day AND last_day AND (
    unearned = still_unearned AND abs(capital - own_funds - unearned * (1 - costs)) <= 0.006 + 1e-14 * unearned::DOUBLE
    AND requirement * (1 + 1e-9) + 1 >= greatest(greatest(uplift, imposed_uplift) * pml, premium_floor * premium * (1 - coalesce(ceded_share, 0)))
) IS NOT TRUE
