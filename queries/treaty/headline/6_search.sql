-- The search's best candidates, and buying nothing:
-- needs: search_candidates
-- behind: * = from programme_search where programme
SELECT rank, programme, expected_cost, capital AS result_capital, total_cost, if(rank > 1, tied_with_best, NULL) AS tied, name, gap
FROM programme_search JOIN treaty_settings USING (run)
WHERE rank <= 5 OR programme IN ('gross', baseline)
ORDER BY rank NULLS LAST
