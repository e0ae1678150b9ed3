-- Actual claims against those expected in pricing[, with 95% intervals]. At the dashed line the two are equal.
-- chart: bars label=name value=ratio low=ratio_low high=ratio_high x_rule=as_priced
-- ratio: Actual over priced (%)
-- behind: * = from industry_claims where subject, name
SELECT
    subject || ' ' || name AS name,
    actual,
    priced,
    expected,
    ratio,
    coalesce(ratio_low, ratio) AS ratio_low,
    coalesce(ratio_high, ratio) AS ratio_high,
    1.0::DOUBLE AS as_priced,
    subject AS _subject,
    industry_claims.name AS _name
FROM industry_claims
WHERE ratio IS NOT NULL
ORDER BY subject = 'cover', subject, name
