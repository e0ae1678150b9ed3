-- Actual claims against those that were priced for[, with 95% intervals]. The dashed line is as priced.
-- chart: bars label=name value=ratio low=ratio_low high=ratio_high x_rule=as_priced
-- ratio: Actual over priced (%)
SELECT
    subject || ' ' || name AS name,
    actual,
    priced,
    expected,
    ratio,
    coalesce(ratio_low, ratio) AS ratio_low,
    coalesce(ratio_high, ratio) AS ratio_high,
    1.0::DOUBLE AS as_priced
FROM industry_claims
WHERE ratio IS NOT NULL
ORDER BY subject = 'cover', subject, name
