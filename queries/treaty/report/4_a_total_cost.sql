-- Total cost: each programme's expected cost, plus a charge on the capital still needed.
-- chart: bars label=programme value=total_cost
-- total_cost: Total cost a year (currency)
-- behind: total_cost = {view}.total_cost where programme
SELECT *
FROM (
    SELECT
        programme || if(rank IS NULL, ' (not allowed)', '') AS programme, total_cost,
        'programme_search' AS _view, programme_search.programme AS _programme
    FROM programme_search WHERE rank = 1 OR terms = '{}'
    UNION ALL
    SELECT programme, total_cost, 'underwriting_result', programme FROM underwriting_result WHERE NOT EXISTS (FROM search_candidates)
)
QUALIFY count(total_cost) OVER () > 1
ORDER BY total_cost, programme
