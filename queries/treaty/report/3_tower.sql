-- The towers, without proportional treaties.
-- chart: bars label=layer start=attachment value=top colour=programme
-- top: Loss (currency)
SELECT
    if("limit" IS NULL, 'unlimited ', '') || programme || ': ' || treaty AS layer, programme, type,
    attachment::DOUBLE AS attachment,
    coalesce(attachment::DOUBLE + "limit", 1.5 * max(attachment::DOUBLE + coalesce("limit", 1)) OVER ()) AS top, share
FROM treaty_terms ANTI JOIN search_candidates USING (programme)
WHERE type NOT IN ('quota_share', 'surplus')
ORDER BY programme, priority DESC, attachment DESC
