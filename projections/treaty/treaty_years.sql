-- Each year's claims and result under each programme. Gross = ceded + net.
-- paths: all
-- programme: The programme; `gross` for no reinsurance.
-- gross: Claims.
-- ceded: Recoveries.
-- net: Claims less recoveries.
-- worst_event: The largest net loss from one event.
-- seq: The event that closed the year, for `why`.
-- premium: The classes' gross premium. A premium that is not given counts as 0.
-- ceded_premium: The treaties' premiums.
-- reinstatement_premium: What was paid to reinstate the treaties.
-- commission: The treaties' commissions.
-- expenses: The classes' expenses.
-- underwriting_result: Premium and commission, less ceded and reinstatement premiums, net claims and expenses, plus the discount.
-- discount: With a `discount_rate`, the net claims less their present value.
-- order: path, seq
-- one: programme
WITH prices AS (
    SELECT
        run, programme, treaty, premium_basis = 'swing' AS swings, if(swings, 0, premium)::DECIMAL(38, 2) AS fixed_premium, premium,
        (premium * coalesce((terms ->> 'ceding_commission')::DOUBLE, 0))::DECIMAL(38, 2) AS fixed_commission
    FROM treaty_layers JOIN treaty_terms USING (run, programme, treaty) ANTI JOIN search_candidates USING (run, programme)
),
fixed AS (
    SELECT run, programme, sum(fixed_premium) AS fixed_premium, sum(fixed_commission) AS fixed_commission FROM prices GROUP BY run, programme
),
varying AS (
    SELECT run, path, programme, sum(swing) AS swing, sum(reinstating) AS reinstating, sum(adjusting) AS adjusting, sum(forgone) AS forgone
    FROM (
        SELECT run, path, programme, (premium * reinstatement_rate)::DECIMAL(18, 2) AS reinstating
        FROM treaty_year_closed JOIN prices USING (run, programme, treaty) WHERE reinstatement_rate > 0
        UNION ALL BY NAME
        SELECT run, path, programme, premium AS swing FROM premium_settled SEMI JOIN (SELECT * FROM prices WHERE swings) USING (run, programme, treaty)
        UNION ALL BY NAME
        SELECT run, path, programme, amount AS adjusting FROM commission_settled
        UNION ALL BY NAME
        SELECT run, path, programme, discount AS forgone FROM recoveries_discounted
    )
    GROUP BY run, path, programme
)
SELECT
    run, path, programme, ceded + net AS gross, ceded, net, worst_event, seq, premium,
    coalesce(fixed_premium, 0) + coalesce(swing, 0) AS ceded_premium, coalesce(reinstating, 0) AS reinstatement_premium,
    coalesce(fixed_commission, 0) + coalesce(adjusting, 0) AS commission, expenses,
    premium - ceded_premium - reinstatement_premium + commission - net - expenses + coalesce(on_claims, 0) - coalesce(forgone, 0) AS underwriting_result,
    coalesce(on_claims, 0) - coalesce(forgone, 0) AS discount
FROM programme_year_closed
JOIN (SELECT run, coalesce(sum(premium), 0) AS premium, sum(expenses) AS expenses FROM class_premiums GROUP BY run) USING (run)
LEFT JOIN fixed USING (run, programme)
LEFT JOIN varying USING (run, path, programme)
LEFT JOIN (SELECT run, path, sum(discount) AS on_claims FROM claims_discounted GROUP BY run, path) USING (run, path)

-- explains: discount, underwriting_result
SELECT path, seq, class_name AS class, 'discount on claims' AS item, discount, discount AS underwriting_result FROM claims_discounted

-- explains: discount, underwriting_result
SELECT path, seq, programme, treaty, class_name AS class, 'discount on recoveries' AS item, -discount AS discount, -own.discount AS underwriting_result
FROM recoveries_discounted AS own

-- explains: gross, net, underwriting_result
SELECT path, seq, class_name AS class, 'claims' AS item, amount AS gross, amount AS net, -amount AS underwriting_result FROM claim_occurred

-- explains: ceded, net, underwriting_result
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, amount AS ceded, -amount AS net, amount AS underwriting_result
FROM recovery_made

-- explains: worst_event
WITH members AS (
    SELECT worst.path, programme, claim.seq, claim.class_name AS class, claim.amount
    FROM worst_event_found AS worst
    JOIN claim_occurred AS first ON first.path = worst.path AND first.seq = worst.cause
    JOIN claim_occurred AS claim ON claim.path = first.path
        AND coalesce(claim.occurrence_id, -1 - claim.seq) = coalesce(first.occurrence_id, -1 - first.seq)
)
SELECT path, seq, programme, class, NULL AS treaty, 'claims' AS item, amount AS worst_event FROM members
UNION ALL
SELECT path, members.seq, programme, class, treaty, 'recoveries', -made.amount
FROM members JOIN recovery_made AS made USING (path, programme) WHERE made.cause = members.seq

-- explains: reinstatement_premium, underwriting_result
SELECT
    path, seq, programme, treaty, class, 'reinstatement premium' AS item,
    (premium * reinstatement_rate)::DECIMAL(18, 2) * rate / reinstatement_rate AS reinstatement_premium,
    -reinstatement_premium AS underwriting_result
FROM reinstatements_by_class
JOIN (SELECT path, programme, treaty, reinstatement_rate FROM treaty_year_closed) USING (path, programme, treaty)
JOIN treaty_layers USING (programme, treaty)

-- explains: premium, expenses, underwriting_result
SELECT class, 'premium' AS item, premium, 0 AS expenses, premium AS underwriting_result FROM class_premiums
UNION ALL SELECT class, 'expenses', 0, expenses, -expenses FROM class_premiums

-- explains: ceded_premium, commission, underwriting_result
WITH prices AS (
    SELECT
        programme, treaty, class, if(premium_basis = 'swing', 0, premium)::DECIMAL(38, 2) AS premium,
        (treaty_layers.premium * coalesce((terms ->> 'ceding_commission')::DOUBLE, 0))::DECIMAL(38, 2) AS commission
    FROM treaty_layers JOIN treaty_terms USING (programme, treaty) JOIN sole_classes USING (programme, treaty)
)
SELECT programme, treaty, class, 'ceded premium' AS item, premium AS ceded_premium, 0 AS commission, -premium AS underwriting_result FROM prices
UNION ALL SELECT programme, treaty, class, 'commission', 0, commission, commission FROM prices

-- explains: ceded_premium, commission, underwriting_result
SELECT path, seq, programme, treaty, class, 'swing premium' AS item, premium AS ceded_premium, 0 AS commission, -premium AS underwriting_result
FROM premium_settled JOIN sole_classes USING (programme, treaty) SEMI JOIN (FROM treaty_layers WHERE premium_basis = 'swing') USING (programme, treaty)
UNION ALL SELECT path, seq, programme, treaty, class, replace(term, '_', ' '), 0, amount, amount FROM commission_settled JOIN sole_classes USING (programme, treaty)
