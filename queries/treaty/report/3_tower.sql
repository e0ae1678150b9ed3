-- The towers of layers. Proportional treaties are not shown.
-- chart: towers tower=tower start=attachment value=top written=layer colour=programme panel=basis
-- top: Loss (currency)
-- behind: * = from treaty_terms where programme
WITH shown AS (
    SELECT DISTINCT programme FROM treaty_terms ANTI JOIN search_candidates USING (programme)
    UNION
    SELECT programme FROM programme_search WHERE rank = 1
),
layers AS (
    SELECT
        CASE WHEN type = 'catastrophe_xl' THEN 'Per event' WHEN type = 'aggregate_xl' THEN 'For the year' ELSE 'Per risk' END AS basis,
        programme,
        priority,
        array_to_string((terms -> 'classes')::VARCHAR[], ', ') AS classes,
        attachment::DOUBLE AS attachment,
        "limit"::DOUBLE AS width,
        string_agg(cover, ' + ' ORDER BY treaty) AS layer
    FROM treaty_terms SEMI JOIN shown USING (programme) JOIN treaty_names USING (programme, treaty)
    WHERE type NOT IN ('quota_share', 'surplus')
    GROUP BY ALL
)
-- Layers are drawn in one tower only if they apply to the same losses.
SELECT
    basis,
    programme,
    concat_ws(chr(10), programme, classes, if(count(DISTINCT priority) OVER (PARTITION BY basis, programme, classes) > 1, 'priority ' || priority, NULL)) AS tower,
    layer,
    attachment,
    coalesce(attachment + width, 1.5 * max(attachment + coalesce(width, 1)) OVER (PARTITION BY basis)) AS top
FROM layers
ORDER BY basis DESC, programme, classes, priority, attachment
