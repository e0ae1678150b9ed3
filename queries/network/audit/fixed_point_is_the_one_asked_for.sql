-- At the least fixed point, no set of firms could all claim less from one another. At the greatest, no set could all
-- claim more.
-- record: all
-- needs: CycleFound
WITH RECURSIVE periods AS (
    SELECT
        path, structure, day, (scenario ->> '$.fixed_point') IS NOT DISTINCT FROM 'greatest' AS at_greatest,
        if((scenario ->> '$.periods.terms') = 'running_total', 0,
            coalesce(lag(day) OVER (PARTITION BY path, structure ORDER BY day) + 1, 0)) AS since
    FROM period_settled JOIN eras ON day BETWEEN first_day AND last_day
),
members AS (SELECT path, structure, firm, seq FROM cycle_found WHERE closed),
entering AS (
    SELECT path, structure, day, firm, amount, 0 AS roundings
    FROM (SELECT path, day, firm, amount FROM shock_arrived UNION ALL SELECT path, day, firm, amount FROM claim_inflated)
    JOIN members USING (path, firm)
    UNION ALL
    -- A share of a layer is rounded to the cent, and so is what comes of it further on.
    SELECT path, structure, day, reinsurer, amount, 1 FROM liability_arose
),
exact AS (SELECT path, structure, bool_and(share = 1) AS is_exact FROM contract_written GROUP BY ALL),
subjects AS (
    SELECT
        path, structure, periods.day, at_greatest, firm AS cedent, any_value(members.seq) AS seq,
        coalesce(sum(amount) FILTER (entering.day BETWEEN since AND periods.day), 0) AS subject,
        if(any_value(is_exact), 0, 0.01 * (1 + coalesce(sum(roundings), 0))) AS doubt
    FROM periods JOIN members USING (path, structure) JOIN exact USING (path, structure)
    LEFT JOIN entering USING (path, structure, firm)
    GROUP BY path, structure, periods.day, at_greatest, firm
),
-- The contracts that would carry a change of each subject, tried at both ends of what it may truly be.
marginal AS (
    SELECT path, structure, probes.day, cedent, reinsurer, share
    FROM (SELECT *, subject + if(at_greatest, 0.005, -0.005) + unnest([-doubt, doubt]) AS probe FROM subjects) AS probes
    JOIN contract_written USING (path, structure, cedent)
    WHERE probe > attachment AND (layer_limit IS NULL OR probe < attachment + layer_limit)
),
ceding_all AS (SELECT path, structure, day, cedent AS firm FROM marginal GROUP BY ALL HAVING sum(share) > 2 - 1e-12),
leaking AS (
    SELECT path, structure, day, cedent AS firm
    FROM marginal ANTI JOIN (SELECT * EXCLUDE (firm), firm AS reinsurer FROM ceding_all) USING (path, structure, day, reinsurer)
    WHERE share > 0
    UNION
    SELECT path, structure, day, cedent FROM marginal JOIN leaking USING (path, structure, day) WHERE reinsurer = firm AND share > 0
)
SELECT
    path, seq,
    cedent || ' is on a cycle whose claims could all be ' || if(at_greatest, 'higher', 'lower') || ', so this is not the '
        || if(at_greatest, 'greatest', 'least') || ' fixed point.' AS detail
FROM (SELECT *, cedent AS firm FROM subjects)
SEMI JOIN ceding_all USING (path, structure, day, firm) ANTI JOIN leaking USING (path, structure, day, firm)
