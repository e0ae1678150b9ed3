-- No candidate meets the constraints. The one that needs the least capital is {programme}, which needs {capital} and has an expected cost of {expected_cost}.
-- paper: first
-- headline: yes
-- needs: search_candidates
-- behind: * = programme_search.* where programme
SELECT capital, programme, expected_cost FROM programme_search QUALIFY count(rank) OVER () = 0 ORDER BY capital, expected_cost
