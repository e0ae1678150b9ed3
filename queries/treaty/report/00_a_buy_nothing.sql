-- Buy nothing: after the charge for capital, no candidate that meets the constraints saves more than it costs.
-- paper: first
-- headline: yes
-- needs: search_candidates
SELECT true AS is_best FROM programme_search WHERE rank = 1 AND programme = 'gross'
