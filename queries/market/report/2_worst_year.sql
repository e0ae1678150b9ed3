-- What drove the worst year: the claims of year {year}[ on path {path}], by their cause.
-- chart: bars label=cause value=claims
-- regenerated: SELECT path FROM year_stats ORDER BY warmup, combined_ratio DESC NULLS LAST, path, year LIMIT 1
-- claims: Claims (currency)
-- behind: claims = from year_stats.claims where path, year, peril
--   is the claims from this peril, or those from one of its catastrophes.
WITH worst AS (SELECT path, year FROM year_stats ORDER BY warmup, combined_ratio DESC NULLS LAST, path, year LIMIT 1)
SELECT
    if(storm.seq IS NULL, 'all ' || notified.peril || ' losses', concat_ws(', ', storm.peril, storm.territory, 'day ' || storm.day % 360)) AS cause,
    sum(amount) AS claims, year, notified.path, notified.peril AS _peril
FROM claim_notified AS notified
JOIN worst ON worst.path = notified.path AND year = notified.day // 360 + 1
LEFT JOIN insured_loss AS loss ON loss.path = notified.path AND loss.seq = notified.cause
LEFT JOIN loss_event AS storm ON storm.path = loss.path AND storm.seq = loss.cause
GROUP BY ALL
ORDER BY claims DESC, 1
LIMIT 12
