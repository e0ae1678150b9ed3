-- The towers. A layer without a limit is drawn to the edge; quota shares are not drawn.
-- model: treaty
-- chart: bars label=layer start=attachment value=top colour=type
-- top: Loss (currency)
SELECT
    programme || ': ' || treaty AS layer, type, attachment::DOUBLE AS attachment,
    coalesce(attachment::DOUBLE + "limit", 1.5 * max(attachment::DOUBLE + coalesce("limit", 1)) OVER ()) AS top, share
FROM treaty_terms
WHERE type <> 'quota_share'
ORDER BY programme, priority DESC, attachment DESC
