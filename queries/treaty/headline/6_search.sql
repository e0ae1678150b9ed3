-- The search's best candidates, and buying nothing:
-- needs: search_candidates
SELECT rank, programme, expected_cost, capital AS result_capital, total_cost, if(rank > 1, tied_with_best, NULL) AS tied, coalesce(words, 'nothing') AS terms
FROM programme_search LEFT JOIN (SELECT DISTINCT programme, words FROM search_candidates) USING (programme)
WHERE rank <= 5 OR programme = 'gross'
ORDER BY rank NULLS LAST
