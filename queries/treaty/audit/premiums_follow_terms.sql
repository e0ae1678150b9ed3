-- Each year's subject premiums, premiums and brokerage follow from the terms, as do layers that are given as loss
-- ratios.
WITH RECURSIVE shares AS (
    SELECT
        programme, treaty, dense_rank() OVER (PARTITION BY programme ORDER BY priority) AS step, share, (terms -> 'classes')::VARCHAR[] AS classes,
        (terms ->> 'retention')::DOUBLE AS retention, (terms ->> 'lines')::DOUBLE AS lines, (terms ->> 'aggregate_deductible')::DOUBLE = 0 AS takes_risk,
        type = 'surplus' AND NOT json_exists(terms, 'premium') AND NOT json_exists(terms, 'premium_rate') AS by_band
    FROM treaty_terms WHERE type IN ('quota_share', 'surplus') AND NOT json_exists(terms, 'risk_level')
),
-- The part of each band's risks that is left at each priority.
bands AS (
    SELECT programme, 1::BIGINT AS step, class, band, premium::DOUBLE AS premium, greatest(sum_insured::DOUBLE, 0.01) AS whole, 1::DOUBLE AS kept
    FROM (SELECT *, row_number() OVER () AS band FROM risk_bands), (SELECT DISTINCT programme FROM shares WHERE by_band)
    UNION ALL
    SELECT programme, step + 1, class, band, premium, whole, greatest(kept - sum(
        if(takes_risk AND coalesce(list_contains(classes, class), true), share, 0)
            * if(retention IS NULL, kept, least(greatest(whole * kept - retention, 0), lines * retention) / whole)), 0)
    FROM bands JOIN shares USING (programme, step) GROUP BY programme, step, class, band, premium, whole, kept
),
by_class AS (
    SELECT
        programme, treaty, any_value(class_premiums.premium)::DOUBLE / sum(bands.premium) AS weight, weight * sum(bands.premium * kept) AS reaching,
        weight * sum(bands.premium * least(greatest(whole * kept - retention, 0), lines * retention) / whole) AS ceded
    FROM shares JOIN class_premiums ON by_band AND coalesce(list_contains(classes, class), true) LEFT JOIN bands USING (programme, step, class)
    GROUP BY programme, treaty, class
),
-- A surplus on risk profiles takes its share of each band's premium.
surpluses AS (SELECT programme, treaty, sum(ceded) / greatest(sum(reaching), 0.01) AS ceded FROM by_class GROUP BY ALL HAVING count(ceded) = count(*)),
treaties AS (
    SELECT
        programme, treaty, type, priority, share, terms, (terms -> 'classes')::VARCHAR[] AS classes, json_exists(terms, 'swing') AS swings,
        type = 'quota_share' AND NOT json_exists(terms, 'premium') AS is_proportional,
        (terms ->> 'aggregate_deductible')::DOUBLE > 0 OR json_exists(terms, 'aggregate_limit') AS is_slice,
        count(*) OVER (PARTITION BY programme) AS placed, ceded
    FROM treaty_terms LEFT JOIN surpluses USING (programme, treaty)
    QUALIFY bool_or(ceded IS NOT NULL OR list_has_any(json_keys(terms), [
        'premium_rate', 'rate_on_line', 'brokerage', 'swing', 'sliding_commission', 'profit_commission', 'loss_corridor', 'attachment_ratio', 'limit_ratio'
    ])) OVER (PARTITION BY programme)
),
-- What is the same in every year is checked once for each value that it takes.
stated AS (
    SELECT DISTINCT programme, treaty, priority, classes, subject_premium AS subject, if(swings, NULL, premium) AS premium
    FROM premium_settled JOIN treaties USING (programme, treaty)
),
kept AS (
    SELECT
        programme, priority, class,
        if(count(premium / greatest(subject, 0.01)) < count(*) OR count(subject) < count(*), NULL,
            greatest(1 - sum(if(subject = 0, 0, premium / subject)), 0)) AS part
    FROM stated, (SELECT class FROM class_premiums) WHERE coalesce(list_contains(classes, class), true) GROUP BY ALL
),
subjects AS (
    SELECT programme, treaty, if(count(remaining) = count(*), sum(remaining), NULL) AS subject
    FROM (
        SELECT own.programme, treaty, if(count(part) < count(kept.priority), NULL, premium * coalesce(product(part), 1)) AS remaining
        FROM treaties AS own JOIN class_premiums ON coalesce(list_contains(classes, class), true)
        LEFT JOIN kept ON kept.programme = own.programme AND kept.class = class_premiums.class AND kept.priority < own.priority
        GROUP BY own.programme, treaty, class_premiums.class, premium
    )
    GROUP BY programme, treaty
),
due AS (
    SELECT
        programme, treaty, subject, swings, is_slice AND is_proportional AS may_wait, 0.11 * placed + 1e-12 * coalesce(subject, 0) AS slack,
        json_exists(terms, 'attachment_ratio') OR json_exists(terms, 'limit_ratio') AS in_ratios,
        coalesce((terms ->> 'attachment')::DOUBLE, (terms ->> 'attachment_ratio')::DOUBLE * subject) AS bottom,
        coalesce((terms ->> 'limit')::DOUBLE, (terms ->> 'top')::DOUBLE - bottom, (terms ->> 'limit_ratio')::DOUBLE * subject) AS line,
        coalesce((terms ->> 'premium')::DOUBLE, share * coalesce(
            coalesce((terms ->> 'premium_rate')::DOUBLE, ceded) * subject, (terms ->> 'rate_on_line')::DOUBLE * line, if(is_proportional, subject, NULL))) AS fixed,
        (terms ->> '$.swing.loading')::DOUBLE AS loading, (terms ->> '$.swing.minimum')::DOUBLE AS minimum,
        if((terms ->> '$.swing.minimum_plus')::BOOLEAN, minimum, 0) AS base,
        (terms ->> '$.swing.maximum')::DOUBLE AS maximum, coalesce((terms ->> 'brokerage')::DOUBLE, 0) AS brokerage_rate
    FROM treaties JOIN subjects USING (programme, treaty)
),
years AS (
    SELECT
        path, programme, treaty, subject, slack, may_wait, in_ratios, bottom, line, brokerage_rate, swings,
        if(swings, least(greatest(base + loading * coalesce(recovery, 0), minimum), maximum), fixed) AS owed
    FROM due CROSS JOIN (SELECT path FROM year_end) LEFT JOIN treaty_year_closed USING (path, programme, treaty)
)
SELECT path, settled.seq, 'The premium or the layer of ' || treaty || ' of ' || programme || ' does not follow its terms.' AS detail
FROM years FULL JOIN premium_settled AS settled USING (path, programme, treaty) FULL JOIN layer_settled AS layer USING (path, programme, treaty)
WHERE (
    settled.seq IS NOT NULL AND in_ratios = (layer.seq IS NOT NULL)
    AND coalesce(abs(subject_premium - subject) <= slack, subject_premium IS NULL AND subject IS NULL)
    AND coalesce(abs(premium - owed) <= if(swings OR subject IS NULL, 0.006, slack) + 1e-12 * owed, premium IS NULL AND (owed IS NULL OR may_wait))
    AND coalesce(abs(brokerage - brokerage_rate * premium) <= 0.006 + 1e-12 * premium, brokerage IS NULL AND premium IS NULL)
    AND (NOT in_ratios OR (abs(layer.attachment - bottom) <= slack AND coalesce(abs(width - line) <= slack, width IS NULL AND line IS NULL)))
) IS NOT TRUE
