-- Development curves: each origin's claims as a share of its ultimate, and the pattern that the factors give.
-- paper: appendix
-- chart: lines x=development y=developed_share colour=line each=origin bold=is_pattern panel=class
-- development: Development
-- developed_share: Share of the ultimate (%)
-- behind: developed_share = from {view} where class, origin
WITH curves AS (
    SELECT class, 'one origin' AS line, origin, false AS is_pattern, development, cumulative::DOUBLE / ultimate::DOUBLE AS developed_share
    FROM reserve_triangle JOIN (SELECT class, origin, latest + reserve AS ultimate FROM valued_origins) USING (class, origin)
    WHERE ultimate <> 0
    UNION ALL
    SELECT class, 'the pattern', NULL, true, development, developed_share FROM reserve_factors
    UNION ALL
    SELECT class, 'the pattern', NULL, true, 2 * max(development) - max(development, 2)[2], 1 FROM reserve_factors GROUP BY class HAVING count(*) > 1
)
SELECT *, if(is_pattern, 'reserve_factors', 'reserve_triangle') AS _view
FROM curves SEMI JOIN largest_classes USING (class)
ORDER BY class, is_pattern, origin, development
