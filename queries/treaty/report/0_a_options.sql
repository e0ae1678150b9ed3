-- The options, ranked by total cost a year.
-- chart: table
-- paper: first
-- key: title
-- behind: * = from {figure} where programme
WITH options AS (
    SELECT programme, premium, expected_cost, capital, total_cost, rank FROM programme_search
    UNION ALL
    SELECT programme, premium, expected_cost, capital, total_cost, rank
    FROM underwriting_result LEFT JOIN (SELECT programme, premium FROM programme_costs) USING (programme)
    WHERE NOT EXISTS (FROM search_candidates)
)
SELECT
    if(programme = 'gross', 'none', programme) AS "option",
    name || coalesce(', with a gap of ' || gap, '') || if(rank IS NULL AND total_cost IS NOT NULL, ' (not allowed)', '') AS terms,
    premium AS net_premium,
    expected_cost,
    capital,
    total_cost,
    any_value(total_cost) FILTER (programme = baseline) OVER () - total_cost AS saving,
    programme AS _programme,
    if(EXISTS (FROM search_candidates), 'programme_search', 'underwriting_result') AS _figure
FROM options JOIN programme_names USING (programme), treaty_settings
QUALIFY (rank <= 4 OR programme IN ('gross', baseline) OR count(*) OVER () <= 6) AND count(*) OVER () > 1
ORDER BY rank NULLS LAST, expected_cost, programme
