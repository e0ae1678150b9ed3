-- Each treaty's year matches a recalculation from the claims and its terms: the losses that it took in and kept out,
-- its recoveries and its reinstatements.
-- record: all
WITH treaties AS (
    SELECT
        row_number() OVER (ORDER BY programme, treaty) AS number, programme, treaty, type, priority, share, "limit",
        (terms -> 'classes')::VARCHAR[] AS classes, coalesce((terms ->> 'aggregate_deductible')::DECIMAL(18, 2), 0) AS deductible,
        (terms -> 'reinstatements')::DOUBLE[] AS rates,
        (terms ->> 'aggregate_limit')::DECIMAL(38, 2) AS aggregate_limit, terms -> 'index_clause' AS clause,
        (terms ->> 'two_risk_warranty')::BOOLEAN IS true AS needs_two_risks, (terms ->> 'pro_rata_time')::BOOLEAN IS true AS is_by_time,
        (terms ->> 'retention')::DOUBLE AS retention, (terms ->> 'lines')::DOUBLE AS lines,
        -- Under an event limit, the layer applies to each claim first.
        json_exists(terms, 'event_limit') AS is_capped, if(is_capped, attachment, 0) AS risk_attachment,
        if(is_capped, "limit", (terms ->> 'risk_limit')::DECIMAL(18, 2)) AS risk_limit, if(is_capped, 0, attachment) AS bottom,
        if(is_capped, (terms ->> 'event_limit')::DECIMAL(18, 2), "limit") AS width,
        (terms ->> '$.loss_corridor.from')::DOUBLE AS corridor_from, (terms ->> '$.loss_corridor.to')::DOUBLE AS corridor_to,
        (terms ->> '$.loss_corridor.share')::DOUBLE AS corridor_share,
        -- A surplus cedes a year's total of small claims as it does the premium.
        coalesce((terms ->> 'premium_rate')::DOUBLE, by_band / share) AS of_premium
    FROM treaty_terms
    LEFT JOIN (SELECT programme, treaty, min(premium / nullif(subject_premium, 0)) AS by_band FROM premium_settled GROUP BY ALL) USING (programme, treaty)
    WHERE NOT json_exists(terms, 'risk_level')
),
-- What an index clause multiplies a layer by, once a claim of each class has been settled.
indexes AS (
    SELECT number, class_name, sum(paid) / sum(paid / deflator) AS factor
    FROM (
        SELECT
            number, class_name, growth ** (nth - 1) AS price, part * price AS paid, 1 + coalesce((clause ->> 'margin')::DOUBLE, 0) AS margin,
            CASE clause ->> 'type' WHEN 'full' THEN price WHEN 'severe' THEN greatest(price / margin, 1) ELSE if(price > margin + 1e-11, price, 1) END AS deflator
        FROM treaties, (
            SELECT class_name, growth, unnest(parts) AS part, generate_subscripts(parts, 1) AS nth
            FROM (
                SELECT key AS class_name, 1 + coalesce((value ->> 'claims_inflation')::DOUBLE, 0) AS growth, coalesce((value -> 'payment_pattern')::DOUBLE[], [1.0]) AS parts
                FROM eras, json_each(scenario, '$.classes')
            )
        )
        WHERE clause IS NOT NULL
    )
    GROUP BY number, class_name
),
inuring AS (
    SELECT path, cause AS seq, later.number, sum(amount) AS amount
    FROM recovery_made JOIN treaties AS earlier USING (programme, treaty)
    JOIN treaties AS later ON later.programme = earlier.programme AND later.priority > earlier.priority
    GROUP BY ALL
),
insured AS (
    SELECT path, claim.seq, sum_insured::DOUBLE AS sum_insured
    FROM (
        SELECT path, seq, day, class_name, row_number() OVER (PARTITION BY path, day, class_name ORDER BY seq) AS turn
        FROM claim_occurred WHERE class_name IN (SELECT class_name FROM risk_described)
    ) AS claim
    JOIN risk_described USING (path, day, class_name, turn)
),
-- A surplus sees the part of each risk that the quota shares and surpluses below it have left.
left_of_risks AS (
    SELECT path, seq, number, product(greatest(1 - taken, 0)) AS kept
    FROM (
        SELECT claim.path, claim.seq, later.number, sum(earlier.share * if(earlier.type = 'surplus', coalesce(cession, 0), 1)) AS taken
        FROM treaties AS later
        JOIN treaties AS earlier ON later.type = 'surplus' AND earlier.programme = later.programme AND earlier.priority < later.priority
            AND earlier.type IN ('quota_share', 'surplus') AND earlier.deductible = 0
        JOIN claim_occurred AS claim ON coalesce(list_contains(earlier.classes, class_name), true)
        LEFT JOIN risk_ceded AS ceded ON (ceded.path, ceded.cause, ceded.programme, ceded.treaty) = (claim.path, claim.seq, earlier.programme, earlier.treaty)
        GROUP BY claim.path, claim.seq, later.number, earlier.priority
    )
    GROUP BY path, seq, number
),
subjects AS NOT MATERIALIZED (
    SELECT
        path, number, bottom, if(is_total AND is_capped, NULL, width) AS width, is_capped, claim.amount - coalesce(inuring.amount, 0) AS seen,
        greatest(sum_insured * coalesce(kept, 1), 0.01) AS net_sum,
        CASE WHEN type <> 'surplus' THEN seen WHEN is_total THEN (seen::DOUBLE * of_premium)::DECIMAL(18, 2)
            ELSE (seen::DOUBLE * least(greatest(net_sum - retention, 0), lines * retention) / net_sum)::DECIMAL(18, 2) END AS ceded,
        if(is_capped, factor, NULL) AS of_risk, factor, needs_two_risks, CASE WHEN claim.amount = 0 THEN 0 WHEN is_many THEN 2 ELSE 1 END AS risks,
        least(
            greatest(ceded - coalesce((risk_attachment * of_risk)::DECIMAL(18, 2), risk_attachment), 0),
            if(is_many AND NOT is_capped, NULL, coalesce((risk_limit * of_risk)::DECIMAL(18, 2), risk_limit))
        ) AS subject, if(is_capped, 0, ceded - subject) AS kept_out,
        CASE WHEN type = 'aggregate_xl' THEN 0 WHEN type = 'catastrophe_xl' OR is_capped THEN occurrence_id END AS occurrence
    FROM (SELECT * REPLACE (coalesce(source, '') AS source) FROM claim_occurred) AS claim
    CROSS JOIN treaties
    LEFT JOIN inuring USING (path, seq, number)
    LEFT JOIN indexes USING (number, class_name)
    LEFT JOIN insured USING (path, seq)
    LEFT JOIN left_of_risks USING (path, seq, number)
    LEFT JOIN (SELECT DISTINCT path, class_name, occurrence_id, coalesce(source, '') AS source, true AS is_many FROM many_risks_struck)
        USING (path, class_name, occurrence_id, source)
    WHERE coalesce(list_contains(classes, class_name), true) AND (is_many IS NULL OR type NOT IN ('per_risk_xl', 'surplus'))
        AND (is_total IS NOT true OR type NOT IN ('per_risk_xl', 'catastrophe_xl'))
),
to_layer AS (
    SELECT
        path, number, sum(loss) AS loss, sum(subject) AS entered, sum(if(is_capped, subject - loss, if(risks > 1 OR NOT needs_two_risks, kept_out, 0))) AS kept_out,
        sum(indexed) / nullif(sum(indexed / factor), 0) AS factor
    FROM (
        SELECT
            *, if(is_capped, NULL, factor) AS of_layer,
            least(
                greatest(subject - coalesce((bottom * of_layer)::DECIMAL(18, 2), bottom), 0), coalesce((width * of_layer)::DECIMAL(18, 2), width)
            ) * (risks > 1 OR NOT needs_two_risks)::INTEGER AS loss,
            if(is_capped, subject, loss)::DOUBLE AS indexed
        FROM (
            SELECT path, number, bottom, width, is_capped, needs_two_risks, subject, kept_out, risks, factor FROM subjects WHERE occurrence IS NULL
            UNION ALL
            SELECT path, number, bottom, width, is_capped, needs_two_risks, sum(subject), sum(kept_out), sum(risks), sum(subject) / nullif(sum(subject / factor), 0)
            FROM subjects WHERE occurrence IS NOT NULL
            GROUP BY path, number, bottom, width, is_capped, needs_two_risks, occurrence
        )
        WHERE subject > bottom OR kept_out > 0 OR factor < 1
    )
    GROUP BY path, number
),
due AS (
    SELECT
        coalesce(("limit" * factor)::DECIMAL(18, 2), "limit") AS line, least(aggregate_limit, line * (len(rates) + 1)) AS cover,
        path, programme, treaty, least(greatest(loss - deductible, 0), cover)::DOUBLE AS at_100, kept_out::DOUBLE AS kept_out,
        if(type = 'surplus', entered::DOUBLE, 0) AS ceded,
        coalesce(corridor_share * least(greatest(share * at_100 - corridor_from * premium, 0), (corridor_to - corridor_from) * premium), 0) AS taken_back,
        share * at_100 - taken_back AS recovery,
        coalesce(list_sum(list_transform(rates, lambda rate, nth:
            rate * least(greatest(least(at_100, cover - line) / line - (nth - 1), 0), 1))), 0) AS reinstatement_rate
    FROM to_layer JOIN treaties USING (number) LEFT JOIN premium_settled USING (path, programme, treaty)
),
logged AS (
    SELECT
        path, programme, treaty, max(seq) AS seq, coalesce(sum(recovery), 0) AS recovery, sum(reinstatement_rate) AS reinstatement_rate,
        coalesce(sum(ceded), 0) AS ceded, coalesce(sum(kept_out), 0) AS kept_out, coalesce(sum(taken_back), 0) AS taken_back
    FROM (
        SELECT path, seq, programme, treaty, recovery, reinstatement_rate FROM treaty_year_closed
        -- What the part of the year that had passed took off each reinstatement's price is put back.
        UNION ALL BY NAME
        SELECT path, programme, treaty, rate * (day % 360) / (360 - day % 360) AS reinstatement_rate
        FROM cover_reinstated SEMI JOIN (FROM treaties WHERE is_by_time) USING (programme, treaty)
        UNION ALL BY NAME SELECT path, seq, programme, treaty, amount AS ceded FROM risk_ceded
        UNION ALL BY NAME SELECT path, seq, programme, treaty, amount AS kept_out FROM limit_applied
        UNION ALL BY NAME SELECT path, seq, programme, treaty, amount AS taken_back FROM corridor_applied
    )
    ANTI JOIN (SELECT 'oed' AS programme FROM oed_contracts) USING (programme)
    GROUP BY path, programme, treaty
),
compared AS (
    SELECT
        path, seq, programme, treaty, logged.recovery AS paid, coalesce(due.recovery, 0) AS owed,
        -- A share is rounded to the cent at each claim.
        if(share = 1 AND type <> 'surplus' AND corridor_share IS NULL AND clause IS NULL, 0, 0.02 * claims) + 0.001 + 1e-13 * owed AS slack,
        abs(coalesce(paid, 0) - owed) > slack OR abs(logged.reinstatement_rate - due.reinstatement_rate) > 1e-9 + if(clause IS NULL, 0, coalesce(100 * slack / line, 0)) AS is_mispaid,
        greatest(
            abs(coalesce(logged.ceded, 0) - coalesce(due.ceded, 0)), abs(coalesce(logged.kept_out, 0) - coalesce(due.kept_out, 0)),
            abs(coalesce(logged.taken_back, 0) - coalesce(due.taken_back, 0))
        ) > slack + 1e-13 * coalesce(due.ceded + due.kept_out, 0) AS is_misstated
    FROM due FULL JOIN logged USING (path, programme, treaty)
    LEFT JOIN (SELECT path, count(*) AS claims FROM claim_occurred GROUP BY path) USING (path)
    LEFT JOIN (SELECT programme, treaty, type, share, corridor_share, clause FROM treaties) USING (programme, treaty)
)
SELECT
    path, seq,
    treaty || ' of ' || programme || if(is_mispaid, ' paid ' || coalesce(paid, 0) || ', and its terms give ' || round(owed, 2) || '.',
        ' has a cession, a limit or a corridor that does not follow its terms.') AS detail
FROM compared WHERE is_mispaid OR is_misstated
