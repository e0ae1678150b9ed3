-- No candidate meets the constraints. The least capital that any needs is {capital}, with {programme}, at an expected cost of {expected_cost}.
-- paper: first
-- headline: yes
-- needs: search_candidates
SELECT capital, programme, expected_cost FROM programme_search QUALIFY count(rank) OVER () = 0 ORDER BY capital, expected_cost
