-- Under every programme, each year's claims equal its recoveries plus its net loss, and the classes add up to the
-- total.
WITH parts AS (
    SELECT path, programme, sum(recovery) AS ceded, NULL AS net FROM treaty_year_closed GROUP BY path, programme
    UNION ALL
    SELECT path, programme, NULL, sum(net) FROM class_year_closed GROUP BY path, programme
),
summed AS (SELECT path, programme, sum(ceded) AS by_treaty, sum(net) AS by_class FROM parts GROUP BY path, programme)
SELECT path, seq, 'The year under ' || programme || ' does not add up.' AS detail
FROM programme_year_closed LEFT JOIN summed USING (path, programme)
QUALIFY ceded + net <> max(net) FILTER (programme = 'gross') OVER (PARTITION BY path)
    OR ceded <> coalesce(by_treaty, 0) OR net <> coalesce(by_class, net) OR net < 0
