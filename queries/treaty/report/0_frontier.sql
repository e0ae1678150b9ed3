-- The efficient frontier: each candidate's expected cost, and the capital still needed with it.
-- paper: first
-- chart: points x=expected_cost y=capital colour=standing joined=on_frontier ringed=is_best
-- needs: search_candidates
-- expected_cost: Expected cost a year (currency)
-- capital: Capital still needed (currency)
-- behind: * = programme_search.* where programme
SELECT
    programme, name, expected_cost, capital, total_cost, on_frontier, rank = 1 AS is_best,
    CASE WHEN rank = 1 THEN 'best' WHEN programme = baseline THEN 'baseline' WHEN tied_with_best THEN 'as good as the best'
        WHEN rank IS NULL THEN 'breaks a constraint' ELSE 'costs more' END AS standing
FROM programme_search JOIN treaty_settings USING (run)
-- Buying nothing is left out unless it is best, since it lies so far away that the candidates would merge into one dot.
WHERE capital IS NOT NULL AND (programme <> 'gross' OR rank = 1)
ORDER BY rank = 1 NULLS FIRST, tied_with_best, programme = baseline, rank NULLS FIRST
