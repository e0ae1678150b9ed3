-- What each class's capital is measured on, in each year. With `capital.basis = "result"`, it counts what its recoveries cost.
-- paths: all
-- programme: The programme; `gross` for none.
-- class: The class.
-- loss: Its net claims; and on that basis the reinstatement premiums, swings and lost commissions that it caused.
-- order: path, programme, class
-- one: programme
WITH charges AS (
    SELECT run, path, programme, class_name AS class, sum((premium * reinstatement_rate)::DECIMAL(18, 2) + adjustment) AS charged
    FROM class_charged JOIN treaty_prices USING (run, programme, treaty) GROUP BY ALL
)
SELECT run, path, programme, class, (net + coalesce(charged, 0))::DECIMAL(18, 2) AS loss
FROM class_years LEFT JOIN charges USING (run, path, programme, class)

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
