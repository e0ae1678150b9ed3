-- The search's frontier: what each candidate costs, and the capital that it leaves to hold.
-- chart: points x=expected_cost y=capital colour=standing joined=on_frontier ringed=is_best
-- needs: search_candidates
-- expected_cost: Expected cost a year (currency)
-- capital: Capital that the result needs (currency)
SELECT
    programme, terms, expected_cost, capital, total_cost, on_frontier, rank = 1 AS is_best,
    CASE WHEN rank = 1 THEN 'best' WHEN programme = 'gross' THEN 'buying nothing' WHEN tied_with_best THEN 'as good as the best'
        WHEN rank IS NULL THEN 'breaks a constraint' ELSE 'costs more' END AS standing
FROM programme_search WHERE capital IS NOT NULL
ORDER BY rank = 1 NULLS FIRST, tied_with_best, programme = 'gross', rank NULLS FIRST
