-- Each year's sliding-scale and profit commissions follow from that year's premium and recoveries.
WITH treaties AS (
    SELECT
        programme, treaty, list_sort((terms -> 'sliding_commission')::DOUBLE[][]) AS scale,
        coalesce((terms ->> 'ceding_commission')::DOUBLE, 0) AS flat, (terms ->> '$.profit_commission.share')::DOUBLE AS profit_share,
        (terms ->> '$.profit_commission.expenses')::DOUBLE AS expenses
    FROM treaty_terms WHERE scale IS NOT NULL OR profit_share IS NOT NULL
),
years AS (
    SELECT
        path, programme, treaty, premium::DOUBLE AS paid, coalesce(recovery, 0)::DOUBLE AS recovered,
        paid * (scale[1][2] + list_sum(list_transform(scale[2:], lambda point, nth:
            (point[2] - scale[nth][2]) * least(greatest((recovered / paid - scale[nth][1]) / (point[1] - scale[nth][1]), 0), 1)))) AS sliding,
        profit_share * greatest(paid * (1 - expenses) - coalesce(sliding, flat * paid) - recovered, 0) AS profit
    FROM treaties JOIN premium_settled USING (programme, treaty) LEFT JOIN treaty_year_closed USING (path, programme, treaty)
),
due AS (SELECT path, programme, treaty, paid, unnest(['sliding_commission', 'profit_commission']) AS term, unnest([sliding, profit]) AS owed FROM years)
SELECT path, seq, 'The ' || term || ' of ' || treaty || ' of ' || programme || ' does not follow its terms.' AS detail
FROM (SELECT * FROM due WHERE owed IS NOT NULL) FULL JOIN commission_settled USING (path, programme, treaty, term)
WHERE (abs(amount - owed) <= 0.011 + 1e-12 * paid) IS NOT TRUE
