-- What each treaty is expected to pay and to cost, with 95% intervals.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- expected_recovery: Its mean recovery a year.
-- expected_reinstatement_premium: The mean paid a year to reinstate it.
-- attachment_probability: The share of years in which it pays.
-- exhaustion_probability: The share of years in which its annual cover, or if that is unlimited its whole layer, is used.
-- premium: Its premium; for a swing, the mean.
-- premium_basis: `given`, also as a rate; `swing`; `proportional` to the subject premium, or by band; `technical`; `minimum_rate_on_line`;
--     or `burning_cost`, with too few years for a charge for risk.
-- commission: Its mean commission, of all sorts.
-- expected_cost: Premium and reinstatement premium, less commission and recovery.
-- subject_premium: The premium of its classes, less what was ceded on them at lower priorities.
-- brokerage: What the broker keeps of the premium.
-- order: programme, treaty
-- one: programme
WITH RECURSIVE settled AS (
    SELECT run, programme, treaty, avg(premium) AS settled, stddev_samp(premium::DOUBLE) / sqrt(count(*)) AS premium_error
    FROM premium_settled GROUP BY run, programme, treaty
),
commissions AS (
    SELECT run, programme, treaty, avg(amount) AS adjusted, stddev_samp(amount::DOUBLE) / sqrt(count(*)) AS commission_error
    FROM (SELECT run, path, programme, treaty, sum(amount) AS amount FROM commission_settled GROUP BY ALL)
    GROUP BY run, programme, treaty
),
treaties AS (
    SELECT
        * EXCLUDE (terms), dense_rank() OVER (PARTITION BY run, programme ORDER BY priority) AS step,
        (terms -> 'classes')::VARCHAR[] AS classes, json_exists(terms, 'swing') AS swings,
        type = 'quota_share' AND NOT json_exists(terms, 'risk_level') AS is_quota,
        json_exists(terms, 'retention') AND coalesce(terms ->> 'premium', terms ->> 'premium_rate') IS NULL AS by_band,
        coalesce((terms ->> 'aggregate_deductible')::DOUBLE, 0) AS bottom, bottom + (terms ->> 'aggregate_limit')::DOUBLE AS top,
        coalesce((terms ->> 'ceding_commission')::DOUBLE, 0) AS commission_rate, coalesce((terms ->> 'brokerage')::DOUBLE, 0) AS brokerage_rate,
        coalesce((terms ->> 'premium')::DOUBLE, if(is_quota, NULL, settled)) AS stated,
        coalesce(loaded, mean) / (1 - expense_ratio - commission_rate - brokerage_rate) / (1 + reinstatement_rate) AS technical,
        if(type IN ('quota_share', 'surplus'), NULL, minimum_rate_on_line * share * "limit") AS least_premium
    FROM treaty_terms
    JOIN treaty_recoveries USING (run, programme, treaty)
    JOIN (SELECT run, expense_ratio, minimum_rate_on_line FROM treaty_settings) USING (run)
    LEFT JOIN settled USING (run, programme, treaty)
),
by_class AS (
    SELECT
        run, programme, treaty, step, class, class_premiums.premium::DOUBLE AS gross, share, mean, is_quota, bottom, top,
        is_quota AND (bottom > 0 OR top IS NOT NULL) AS is_slice, is_quota AND stated IS NULL AS is_proportional,
        coalesce(stated, greatest(technical, least_premium)) AS own
    FROM treaties JOIN class_premiums USING (run) WHERE coalesce(list_contains(classes, class), true)
),
-- Quota shares that take different slices of the year's loss divide one share by their expected recoveries.
cessions AS (
    SELECT
        run, programme, treaty, step, class, own, is_proportional,
        if(is_slice AND room < list_sum(list_transform(slices, lambda s: s.share)) - 1e-9,
            room * if(recovered > 0, mean / recovered, 1 / len(slices)), share) AS cession
    FROM (
        SELECT *, greatest(least(1 - plain, list_max(list_transform(slices, lambda point: list_sum(list_transform(slices,
            lambda s: if(s.bottom <= point.bottom AND coalesce(point.bottom < s.top, true), s.share, 0)))))), 0) AS room
        FROM (
            SELECT
                *, list({'share': share, 'bottom': bottom, 'top': top}) FILTER (is_slice) OVER tower AS slices,
                sum(if(is_slice, mean, 0)) OVER tower AS recovered, sum(if(is_quota AND NOT is_slice, share, 0)) OVER tower AS plain
            FROM by_class WINDOW tower AS (PARTITION BY run, programme, step, class)
        )
    )
),
-- A treaty's premium falls on its classes pro rata to what they have left.
remaining AS (
    SELECT DISTINCT run, programme, 1::BIGINT AS step, class, gross AS kept, max(step) OVER (PARTITION BY run, programme) AS steps FROM by_class
    UNION ALL
    SELECT run, programme, step + 1, class, if(count(taken) < count(treaty), NULL, kept - least(coalesce(sum(taken), 0), kept)), steps
    FROM (
        SELECT
            *, if(count(*) OVER whole = count(kept) OVER whole, sum(kept) OVER whole, NULL) AS subject,
            kept * CASE WHEN subject = 0 THEN 0 WHEN subject > 0 AND is_proportional THEN cession ELSE own / subject END AS taken
        FROM remaining LEFT JOIN cessions USING (run, programme, step, class)
        WHERE step < steps WINDOW whole AS (PARTITION BY run, programme, treaty)
    )
    GROUP BY run, programme, step, class, kept, steps
),
subjects AS (
    SELECT run, programme, treaty, sum(kept) AS subject_premium, sum(kept * cession) FILTER (is_proportional) AS proportional
    FROM cessions JOIN remaining USING (run, programme, step, class)
    GROUP BY run, programme, treaty HAVING count(kept) = count(*)
),
figures AS (
    SELECT
        *, coalesce(stated, proportional, greatest(technical, least_premium)) AS premium,
        premium * commission_rate + coalesce(adjusted, 0) AS commission, reinstatement_rate AS rate,
        paying_years / years AS attached, exhausted_years / years AS exhausted, 1.96 / sqrt(nullif(years - 1, 0)) AS width
    FROM treaties LEFT JOIN subjects USING (run, programme, treaty) LEFT JOIN commissions USING (run, programme, treaty)
)
SELECT
    run, programme, treaty, mean AS expected_recovery, premium * rate AS expected_reinstatement_premium,
    attached AS attachment_probability, exhausted AS exhaustion_probability, premium,
    CASE WHEN swings THEN 'swing' WHEN coalesce(proportional, stated) IS NOT NULL THEN if(proportional IS NULL AND NOT by_band, 'given', 'proportional')
        WHEN least_premium > technical THEN 'minimum_rate_on_line' WHEN loaded IS NOT NULL THEN 'technical' ELSE 'burning_cost' END AS premium_basis,
    commission, premium * (1 + rate) - commission - mean AS expected_cost,
    mean - width * sd AS expected_recovery_low, mean + width * sd AS expected_recovery_high,
    premium * (rate - width * reinstatement_rate_sd) AS expected_reinstatement_premium_low,
    premium * (rate + width * reinstatement_rate_sd) AS expected_reinstatement_premium_high,
    -- Wilson's interval, which holds for rare events too.
    (attached * years + 1.9208 - 1.96 * sqrt(attached * (1 - attached) * years + 0.9604)) / (years + 3.8416) AS attachment_probability_low,
    (attached * years + 1.9208 + 1.96 * sqrt(attached * (1 - attached) * years + 0.9604)) / (years + 3.8416) AS attachment_probability_high,
    (exhausted * years + 1.9208 - 1.96 * sqrt(exhausted * (1 - exhausted) * years + 0.9604)) / (years + 3.8416) AS exhaustion_probability_low,
    (exhausted * years + 1.9208 + 1.96 * sqrt(exhausted * (1 - exhausted) * years + 0.9604)) / (years + 3.8416) AS exhaustion_probability_high,
    subject_premium, premium * brokerage_rate AS brokerage,
    if(swings, premium - 1.96 * premium_error, NULL) AS premium_low, if(swings, premium + 1.96 * premium_error, NULL) AS premium_high,
    commission - 1.96 * commission_error AS commission_low, commission + 1.96 * commission_error AS commission_high
FROM figures

-- defines: sole_classes
-- A treaty's premium is a class's own only if the treaty covers no other.
SELECT programme, treaty, if(count(*) = 1, any_value(class), NULL) AS class
FROM treaty_terms JOIN class_premiums ON coalesce(list_contains((terms -> 'classes')::VARCHAR[], class), true) GROUP BY programme, treaty

-- defines: reinstatements_by_class
SELECT path, restored.seq, programme, treaty, class_name AS class, rate
FROM cover_reinstated AS restored JOIN claim_occurred AS claim USING (path) WHERE claim.seq = restored.cause AND rate > 0

-- explains: expected_recovery, expected_cost
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, amount / years AS expected_recovery, -amount / years AS expected_cost
FROM recovery_made, treaty_settings

-- explains: expected_reinstatement_premium, expected_cost
SELECT
    path, seq, programme, treaty, class, 'reinstatement premium' AS item, treaty_layers.premium * rate / years AS expected_reinstatement_premium,
    treaty_layers.premium * rate / years AS expected_cost
FROM reinstatements_by_class JOIN treaty_layers USING (programme, treaty), treaty_settings

-- explains: premium, commission, expected_cost
WITH prices AS (FROM treaty_layers JOIN sole_classes USING (programme, treaty))
SELECT programme, treaty, class, replace(premium_basis, '_', ' ') || ' premium' AS item, premium, 0 AS commission, premium AS expected_cost FROM prices
UNION ALL SELECT programme, treaty, class, 'commission', 0, commission, -commission FROM prices
