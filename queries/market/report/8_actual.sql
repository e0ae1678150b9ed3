-- Actual claims against those expected in pricing, with 95% intervals{cut}. At the dashed line the two are equal.
-- chart: bars label=name value=ratio low=ratio_low high=ratio_high x_rule=as_priced
-- ratio: Actual over expected (%)
-- behind: * = from actual_vs_expected where subject, name
SELECT subject || ' ' || replace(name, '.', ': ') AS name, expected, actual, ratio, ratio_low, least(ratio_high, 5) AS ratio_high, 1.0::DOUBLE AS as_priced,
    if(max(actual_vs_expected.ratio_high) OVER () > 5, ' cut off at 500%', '') AS cut, subject AS _subject, actual_vs_expected.name AS _name
FROM actual_vs_expected
WHERE ratio IS NOT NULL
QUALIFY subject <> 'layer' OR count(*) OVER (PARTITION BY subject) > 1
ORDER BY subject = 'treaty', subject = 'peril', subject DESC, name
