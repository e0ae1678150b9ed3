-- Each class's loss in each year, on which its capital is measured. With `capital.basis = "result"`, the loss includes
-- what the class's recoveries cost.
-- paths: all
-- programme: The programme; `gross` for no reinsurance.
-- class: The class.
-- loss: The class's net claims. On the result basis, it adds the reinstatement premiums, swing premiums and lost
--     commissions that the class caused, less any discount.
-- order: path, programme, class
-- one: programme
WITH charges AS (
    SELECT run, path, programme, class_name AS class, sum((premium * reinstatement_rate)::DECIMAL(18, 2) + adjustment) AS charged
    FROM class_charged JOIN treaty_prices USING (run, programme, treaty) GROUP BY ALL
),
on_the_result AS (SELECT run FROM treaty_settings WHERE basis = 'result'),
of_claims AS (SELECT run, path, class_name AS class, discount AS on_claims FROM claims_discounted SEMI JOIN on_the_result USING (run)),
of_recoveries AS (
    SELECT run, path, programme, class_name AS class, sum(discount) AS forgone FROM recoveries_discounted SEMI JOIN on_the_result USING (run) GROUP BY ALL
)
SELECT run, path, programme, class, (net + coalesce(charged, 0) - coalesce(on_claims, 0) + coalesce(forgone, 0))::DECIMAL(18, 2) AS loss
FROM class_years
LEFT JOIN charges USING (run, path, programme, class)
LEFT JOIN of_claims USING (run, path, class)
LEFT JOIN of_recoveries USING (run, path, programme, class)

-- explains: loss
SELECT path, seq, class_name AS class, 'discount on claims' AS item, -discount AS loss FROM claims_discounted, treaty_settings WHERE basis = 'result'

-- explains: loss
SELECT path, seq, programme, treaty, class_name AS class, 'discount on recoveries' AS item, discount AS loss
FROM recoveries_discounted, treaty_settings WHERE basis = 'result'

-- explains: loss
SELECT path, seq, class_name AS class, 'claims' AS item, amount AS loss FROM claim_occurred

-- explains: loss
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, -amount AS loss FROM recovery_made

-- explains: loss
SELECT path, seq, programme, treaty, class, 'reinstatement premium' AS item, (premium * reinstatement_rate)::DECIMAL(18, 2) * rate / reinstatement_rate AS loss
FROM reinstatements_by_class
JOIN (SELECT path, programme, treaty, class_name AS class, reinstatement_rate FROM class_charged) USING (path, programme, treaty, class)
JOIN treaty_layers USING (programme, treaty)

-- explains: loss
SELECT path, seq, programme, treaty, class_name AS class, 'swing and commission' AS item, adjustment AS loss FROM class_charged
