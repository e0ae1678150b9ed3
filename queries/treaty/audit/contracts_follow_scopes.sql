-- Each OED contract's subject losses and recoveries in a year match a recalculation from the claims, its scope and its
-- terms.
-- record: all
-- needs: RiskDescribed
WITH claims AS (
    SELECT claim.seq, amount, coalesce(occurrence_id, -1 - claim.seq) AS occurrence, risk.* EXCLUDE (seq)
    FROM (SELECT *, row_number() OVER (PARTITION BY path, day, class_name ORDER BY seq) AS turn FROM claim_occurred) AS claim
    JOIN risk_described AS risk USING (path, day, class_name, turn)
),
risks AS (SELECT DISTINCT [portfolio, account, policy, location_group, location, cedent, producer, line, country, tag] AS ids FROM claims),
scopes AS (
    SELECT number, ceded, [portfolio, account, policy, location_group, location, cedent, producer, line, country, tag] AS wanted,
        list_transform(wanted, lambda id: id IS NOT NULL) AS filled
    FROM oed_scopes
),
-- Each risk is cut down to every pattern of filled fields, so that the scope can be matched by equality.
in_scope AS (
    SELECT ids, number, max(ceded) AS scope_ceded
    FROM (SELECT ids, filled, list_transform(ids, lambda id, nth: if(filled[nth], id, NULL)) AS wanted FROM risks, (SELECT DISTINCT filled FROM scopes))
    JOIN scopes USING (filled, wanted)
    GROUP BY ids, number
),
inuring AS (
    SELECT path, cause AS seq, later.priority, sum(amount) AS recovered
    FROM recovery_made JOIN oed_contracts AS earlier USING (treaty)
    JOIN (SELECT DISTINCT priority FROM oed_contracts) AS later ON later.priority > earlier.priority
    WHERE programme = 'oed' GROUP BY ALL
),
by_risk AS (
    SELECT
        path, treaty, occurrence, count(*) AS claims, sum((amount - coalesce(recovered, 0))::DOUBLE * coalesce(ceded, scope_ceded)) AS entered,
        least(greatest(entered - risk_attachment, 0), risk_limit) AS loss
    FROM (SELECT *, [portfolio, account, policy, location_group, location, cedent, producer, line, country, tag] AS ids FROM claims)
    JOIN in_scope USING (ids) JOIN oed_contracts USING (number) LEFT JOIN inuring USING (path, seq, priority)
    GROUP BY
        path, treaty, occurrence, risk_attachment, risk_limit,
        CASE risk_level WHEN 'ACC' THEN [portfolio, account] WHEN 'POL' THEN [portfolio, account, policy]
            WHEN 'LOC' THEN [portfolio, account, location] WHEN 'LGR' THEN [portfolio, location_group] END,
        CASE risk_level WHEN 'ACC' THEN if(account IS NULL, seq, NULL) WHEN 'POL' THEN if(policy IS NULL, seq, NULL)
            WHEN 'LOC' THEN if(location IS NULL, seq, NULL) WHEN 'LGR' THEN if(location_group IS NULL, seq, NULL) END
),
by_event AS (
    SELECT path, treaty, sum(claims) AS claims, sum(entered) AS entered, least(greatest(sum(loss) - event_attachment, 0), event_limit) AS loss
    FROM by_risk JOIN oed_contracts USING (treaty) GROUP BY path, treaty, occurrence, event_attachment, event_limit
),
due AS (
    SELECT
        path, treaty, claims, entered, least(aggregate_limit::DOUBLE, "limit"::DOUBLE * (len(reinstatements) + 1)) AS cover,
        least(greatest(loss - aggregate_deductible, 0), cover) AS at_100, placed * at_100 AS owed, 0.02 * claims + 1e-12 * entered AS slack,
        coalesce(list_sum(list_transform(reinstatements, lambda rate, nth:
            rate * least(greatest(least(at_100, cover - "limit") / "limit" - (nth - 1), 0), 1))), 0) AS rate, "limit"
    FROM (SELECT path, treaty, sum(claims) AS claims, sum(entered) AS entered, sum(loss) AS loss FROM by_event GROUP BY path, treaty)
    JOIN oed_contracts USING (treaty)
)
SELECT
    path, seq,
    format('Contract {} took in {} and paid {}, and its terms give {:.2f} and {:.2f}.',
        treaty, coalesce(taken, 0)::VARCHAR, coalesce(recovery, 0)::VARCHAR, coalesce(entered, 0), coalesce(owed, 0)) AS detail
FROM due
FULL JOIN (SELECT * FROM treaty_year_closed SEMI JOIN (SELECT 'oed' AS programme FROM oed_contracts) USING (programme)) USING (path, treaty)
FULL JOIN (
    SELECT path, treaty, sum(amount) AS taken FROM risk_ceded SEMI JOIN (SELECT 'oed' AS programme FROM oed_contracts) USING (programme) GROUP BY ALL
) USING (path, treaty)
WHERE greatest(abs(coalesce(recovery, 0) - coalesce(owed, 0)), abs(coalesce(taken, 0) - coalesce(entered, 0))) > coalesce(slack, 0)
    OR abs(reinstatement_rate - rate) > 1e-9 + coalesce(10 * slack / "limit", 0)
