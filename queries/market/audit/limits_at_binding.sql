-- Whenever a policy is bound, the net and gross line limits and the catastrophe aggregate limit hold. The check
-- `net_limits` goes further where reinsurance is traded.
-- record: all
WITH aggregates AS (
    SELECT path, seq, sum(change) OVER (PARTITION BY path, insurer_id, territory ORDER BY seq ROWS UNBOUNDED PRECEDING) AS held
    FROM (
        SELECT path, insurer_id, territory, seq, aggregate AS change FROM policy_bound
        UNION ALL SELECT path, insurer_id, territory, seq, -aggregate FROM policy_expired
    )
),
terms AS (
    SELECT
        first_day, eras.last_day, kind, (scenario ->> '$.reinsurance.market') IS NOT NULL AS traded,
        terms ->> 'programme' AS programme,
        (scenario ->> '$.exposure.gross_line_share')::DOUBLE AS gross_share,
        (scenario ->> '$.exposure.gross_line_cap')::DOUBLE AS gross_cap
    FROM insurer_terms JOIN eras USING (first_day)
),
treaties AS (
    SELECT
        first_day, programme.key AS programme, treaty.key AS treaty, treaty.value ->> 'type' AS type,
        (treaty.value ->> 'share')::DOUBLE AS share, coalesce((treaty.value ->> 'limit')::DOUBLE, 1e30) AS width
    FROM eras, json_each(scenario, '$.reinsurance.programmes') AS programme, json_each(programme.value) AS treaty
),
-- Each treaty is given its whole width, so this bounds the net amounts from below.
relief AS (
    SELECT
        placed.path, insurer_id, day // 360 AS closed_years,
        sum(if(type = 'quota_share', share * part / 1e4, 0)) AS ceded_share,
        sum(if(type = 'per_risk_xl', share * width * part / 1e4, 0)) AS on_risk,
        sum(if(type = 'catastrophe_xl', share * width * part / 1e4, 0)) AS on_event
    FROM treaty_placed AS placed
    JOIN insurers ON insurers.path = placed.path AND insurer = insurer_id
    JOIN terms ON terms.kind = insurers.kind AND day BETWEEN terms.first_day AND last_day
    JOIN treaties USING (first_day, programme, treaty)
    GROUP BY placed.path, insurer_id, closed_years
),
bindings AS (
    SELECT
        policy.path, policy.seq, policy.insurer_id, policy_id, (balance - ledger.amount)::DOUBLE * (1 + 1e-12) AS own_capital,
        1 - coalesce(ceded_share, 0) AS kept,
        CASE
            WHEN NOT traded AND policy.sum_insured * kept - coalesce(on_risk, 0) > net_line_capacity * own_capital THEN 'net line'
            WHEN policy.sum_insured
                > least(gross_cap, gross_share * coalesce(nullif(books.premium, 0) * (1 + 1e-12), own_capital + coalesce(deposits, 0)))
                THEN 'gross line'
            WHEN NOT traded AND policy.aggregate > 0
                AND held * coalesce(pml_damage_fraction, 1) * kept - coalesce(on_event, 0) > solvency_capital_fraction * own_capital
                THEN 'catastrophe aggregate'
        END AS passed
    FROM (SELECT *, day // 360 AS closed_years FROM policy_bound) AS policy
    JOIN capital_ledger AS ledger USING (path, seq)
    JOIN aggregates USING (path, seq)
    JOIN binding_limits USING (path, seq)
    LEFT JOIN (
        SELECT path, insurer_id, day // 360 AS closed_years, sum(amount) AS deposits FROM reinsurance_premium_paid WHERE day % 360 = 0 GROUP BY ALL
    ) USING (path, insurer_id, closed_years)
    LEFT JOIN relief USING (path, insurer_id, closed_years)
    JOIN insurers ON insurers.path = policy.path AND insurers.insurer = policy.insurer_id
    JOIN terms ON terms.kind = insurers.kind AND policy.day BETWEEN first_day AND last_day
    LEFT JOIN insurer_year_closed AS books ON books.path = policy.path AND books.insurer_id = policy.insurer_id
        AND books.day = policy.closed_years * 360 - 1
    LEFT JOIN exposure_reported AS view ON view.path = policy.path AND view.insurer_id = policy.insurer_id
        AND view.territory = policy.territory AND view.day = policy.closed_years * 360 + 359
)
SELECT path, seq, 'Insurer ' || insurer_id || ' bound policy ' || policy_id || ' beyond its ' || passed || ' limit.' AS detail
FROM bindings
WHERE passed IS NOT NULL
