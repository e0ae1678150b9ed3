-- What each treaty is expected to pay and to cost, with 95% intervals.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- expected_recovery: Its mean recovery a year.
-- expected_reinstatement_premium: Its mean reinstatement premium a year.
-- attachment_probability: The share of years in which it pays.
-- exhaustion_probability: The share of years in which its annual cover is used up, or its whole layer if the annual
--     cover is unlimited.
-- premium: Its premium; for a swing-rated treaty, the mean premium.
-- premium_basis: How the premium was set: `given`, as an amount or a rate; `swing`; `proportional` to the subject
--     premium, or by band; `technical`; `calibrated` to quotes; `minimum_rate_on_line`; `burning_cost`, if there are
--     too few years for a charge for risk; or before the run, from a `pilot` run or the `exact` figures.
-- commission: Its mean commission, of all kinds.
-- expected_cost: Premium and reinstatement premium, less commission and discounted recovery.
-- subject_premium: The premium of its classes, less what was ceded on them at lower priorities.
-- brokerage: What the broker keeps of the premium.
-- discounted_recovery: The present value of its mean recovery, on which its technical premium is based. Without a
--     `discount_rate` it equals `expected_recovery`.
-- order: programme, treaty
-- one: programme
WITH settled AS (SELECT run, path, programme, treaty, premium AS value FROM premium_settled),
swings AS (SELECT run, programme, treaty, margin AS premium_margin FROM {{ mean_margins(settled, [run, programme, treaty]) }}),
adjustments AS (SELECT run, path, programme, treaty, sum(amount) AS value FROM commission_settled GROUP BY ALL),
commissions AS (SELECT * RENAME (mean AS adjusted, margin AS commission_margin) FROM {{ mean_margins(adjustments, [run, programme, treaty]) }}),
scramblings AS (
    SELECT
        run, programme, treaty, sum(weight * recovery::DOUBLE) AS recovery, sum(weight * reinstatement_rate) AS rate,
        sum(weight * (recovery > 0)::INTEGER) AS attached, sum(weight * exhausted::INTEGER) AS exhausted
    FROM {{ scrambled(treaty_year_closed) }} GROUP BY run, programme, treaty, scrambling
),
spreads AS (
    SELECT
        run, programme, treaty, {{ scrambled_margin(recovery) }} AS of_recovery, {{ scrambled_margin(rate) }} AS of_rate,
        {{ scrambled_margin(attached) }} AS of_attached, {{ scrambled_margin(exhausted) }} AS of_exhausted
    FROM scramblings GROUP BY run, programme, treaty
),
present AS (SELECT run, path, programme, treaty, fsum(present_value) AS value FROM recoveries_discounted GROUP BY ALL),
discounts AS (
    SELECT run, programme, treaty, fsum(value) AS present_total, fsum(value ** 2) AS present_squares FROM present GROUP BY run, programme, treaty
),
present_spreads AS (
    SELECT run, programme, treaty, {{ scrambled_margin(value) }} AS of_present
    FROM (SELECT run, programme, treaty, sum(weight * value) AS value FROM {{ scrambled(present) }} GROUP BY run, programme, treaty, scrambling)
    GROUP BY run, programme, treaty
),
figures AS (
    SELECT
        *, premium * coalesce((terms ->> 'ceding_commission')::DOUBLE, 0) + coalesce(adjusted, 0) AS commission, reinstatement_rate AS rate,
        paying_years / years AS attached, exhausted_years / years AS exhausted, 1.96 / sqrt(nullif(years - 1, 0)) AS width,
        coalesce(of_recovery, width * sd) AS recovery_margin, coalesce(of_rate, width * reinstatement_rate_sd) AS rate_margin,
        coalesce(present_total / years, mean) AS discounted,
        if(present_total IS NULL, recovery_margin, coalesce(of_present, width * sqrt(greatest(present_squares / years - discounted ** 2, 0)))) AS discounted_margin
    FROM treaty_recoveries
    JOIN (SELECT * EXCLUDE (capital, loaded) FROM treaty_prices) USING (run, programme, treaty)
    JOIN (SELECT run, programme, treaty, terms FROM treaty_terms) USING (run, programme, treaty)
    LEFT JOIN swings USING (run, programme, treaty)
    LEFT JOIN commissions USING (run, programme, treaty)
    LEFT JOIN spreads USING (run, programme, treaty)
    LEFT JOIN discounts USING (run, programme, treaty)
    LEFT JOIN present_spreads USING (run, programme, treaty)
)
SELECT
    run, programme, treaty, mean AS expected_recovery, premium * rate AS expected_reinstatement_premium,
    attached AS attachment_probability, exhausted AS exhaustion_probability, premium,
    premium_basis,
    commission, premium * (1 + rate) - commission - discounted AS expected_cost,
    mean - recovery_margin AS expected_recovery_low, mean + recovery_margin AS expected_recovery_high,
    premium * (rate - rate_margin) AS expected_reinstatement_premium_low, premium * (rate + rate_margin) AS expected_reinstatement_premium_high,
    {{ chance_bound(attached, years, -1, of_attached) }} AS attachment_probability_low,
    {{ chance_bound(attached, years, 1, of_attached) }} AS attachment_probability_high,
    {{ chance_bound(exhausted, years, -1, of_exhausted) }} AS exhaustion_probability_low,
    {{ chance_bound(exhausted, years, 1, of_exhausted) }} AS exhaustion_probability_high,
    subject_premium, premium * coalesce((terms ->> 'brokerage')::DOUBLE, 0) AS brokerage,
    if(premium_basis = 'swing', premium - premium_margin, NULL) AS premium_low, if(premium_basis = 'swing', premium + premium_margin, NULL) AS premium_high,
    commission - commission_margin AS commission_low, commission + commission_margin AS commission_high,
    discounted AS discounted_recovery, discounted - discounted_margin AS discounted_recovery_low, discounted + discounted_margin AS discounted_recovery_high
FROM figures

-- defines: sole_classes
-- A treaty's premium is a class's own only if the treaty covers no other.
SELECT programme, treaty, if(count(*) = 1, any_value(class), NULL) AS class
FROM treaty_terms JOIN class_premiums ON coalesce(list_contains((terms -> 'classes')::VARCHAR[], class), true) GROUP BY programme, treaty

-- defines: reinstatements_by_class
SELECT path, restored.seq, programme, treaty, claim.class_name AS class, rate
FROM cover_reinstated AS restored JOIN claim_occurred AS claim USING (path) WHERE claim.seq = restored.cause AND rate > 0

-- explains: expected_recovery, discounted_recovery, expected_cost
SELECT
    path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, amount / years AS expected_recovery,
    amount / years AS discounted_recovery, -amount / years AS expected_cost
FROM recovery_made, treaty_settings

-- explains: discounted_recovery, expected_cost
SELECT
    path, seq, programme, treaty, class_name AS class, 'discount on recoveries' AS item,
    (present_value - amount) / years AS discounted_recovery, (amount - present_value) / years AS expected_cost
FROM recoveries_discounted, treaty_settings

-- explains: expected_reinstatement_premium, expected_cost
SELECT
    path, seq, programme, treaty, class, 'reinstatement premium' AS item, treaty_layers.premium * rate / years AS expected_reinstatement_premium,
    treaty_layers.premium * rate / years AS expected_cost
FROM reinstatements_by_class JOIN treaty_layers USING (programme, treaty), treaty_settings

-- explains: premium, commission, expected_cost
WITH prices AS (FROM treaty_layers JOIN sole_classes USING (programme, treaty))
SELECT programme, treaty, class, replace(premium_basis, '_', ' ') || ' premium' AS item, premium, 0 AS commission, premium AS expected_cost FROM prices
UNION ALL SELECT programme, treaty, class, 'commission', 0, commission, -commission FROM prices
