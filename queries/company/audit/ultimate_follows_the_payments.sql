-- The run-off's loss after year 1 is the later payments, net and discounted, less the provisions held for them at the
-- end of year 1.
-- record: all
WITH rates AS (SELECT path, interest FROM markets_closed WHERE day < 360),
entries AS (
    SELECT path, class_name, (paid - recovered + written_off) / (1 + interest) ** (day // 360) AS amount
    FROM claims_settled JOIN rates USING (path)
    WHERE day >= 360 AND origin_year <= 1
    UNION ALL
    SELECT path, class_name, discounted_recoverable - bad_debt_provision - discounted_reserve - risk_margin
    FROM provisions_set
    WHERE day < 360
),
sums AS (
    SELECT path, class_name, fsum(amount) AS added, 0.0101 * count(*) + 1e-13 * fsum(abs(amount)) AS rounding FROM entries GROUP BY ALL
)
SELECT path, seq, 'The ultimate loss of ' || class_name || ' does not follow from its payments.' AS detail
FROM class_run_off LEFT JOIN sums USING (path, class_name)
WHERE abs(later_premium + later_catastrophe + later_reserve + later_credit - coalesce(added, 0)) > coalesce(rounding, 0)
