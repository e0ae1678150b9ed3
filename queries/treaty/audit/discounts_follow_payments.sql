-- Each recovery is paid in full over the years, and each discount follows from the payments and the discount rate.
-- record: all
-- needs: RecoveryScheduled ClaimsDiscounted
WITH book AS (SELECT scenario, coalesce((scenario ->> 'discount_rate')::DOUBLE, 0) AS rate FROM eras),
patterns AS (
    SELECT
        class.key AS class_name,
        coalesce((class.value -> 'payment_pattern')::DOUBLE[], [1.0]) AS shares,
        1 + coalesce((class.value ->> 'claims_inflation')::DOUBLE, 0) AS growth,
        1 - list_sum(list_transform(shares, lambda share, nth: share * (growth / (1 + rate)) ** (nth - 1)))
            / list_sum(list_transform(shares, lambda share, nth: share * growth ** (nth - 1))) AS lost
    FROM book, json_each(scenario, '$.classes') AS class
),
due AS (
    SELECT path, programme, treaty, class_name, sum(amount) AS paid, sum(amount::DOUBLE * (1 - (1 + rate) ** -years_later)) AS owed
    FROM recovery_scheduled, book GROUP BY ALL
),
on_claims AS (
    SELECT path, class_name, sum(amount)::DOUBLE * any_value(lost) AS owed FROM claim_occurred JOIN patterns USING (class_name) GROUP BY ALL
)
SELECT path, cause AS seq, 'The payments of ' || treaty || ' of ' || programme || ' on this claim do not add up to its recovery.' AS detail
FROM (
    SELECT path, cause, programme, treaty, amount FROM recovery_scheduled
    UNION ALL
    SELECT path, cause, programme, treaty, -amount FROM recovery_made
)
GROUP BY path, cause, programme, treaty HAVING sum(amount) <> 0
UNION ALL
SELECT path, seq, 'The discount on ' || treaty || ' of ' || programme || ' does not follow its payments.'
FROM due FULL JOIN recoveries_discounted USING (path, programme, treaty, class_name), book
WHERE abs(coalesce(discount, 0) - coalesce(owed, 0)) > 0.006 + 1e-12 * abs(coalesce(paid, 0))
    OR (rate <> 0 AND coalesce(amount, 0) <> coalesce(paid, 0)) OR abs(amount - discount - present_value) > 0.006 + 1e-12 * abs(amount)
UNION ALL
SELECT path, seq, 'The discount on the claims of ' || class_name || ' does not follow its pattern.'
FROM on_claims FULL JOIN claims_discounted USING (path, class_name)
WHERE abs(coalesce(discount, 0) - coalesce(owed, 0)) > 0.006 + 1e-11 * abs(coalesce(owed, 0))
