-- The best candidate is on the edge of the values tried, or the search has too few years.
-- needs: search_candidates
SELECT DISTINCT 'The best candidate is on the edge of what was tried: it has ' || edges || '. Widen the range in search.vary.' AS caution
FROM programme_search JOIN search_candidates USING (programme) WHERE rank = 1 AND edges IS NOT NULL
UNION ALL
SELECT
    'The search has too few years to ' || if(capital IS NULL, 'measure capital, so it ranks nothing', 'measure its saving on years that were not used to choose the best candidate')
        || '. Add paths, lower capital.level, or fit a curve to the claims and search on that.'
FROM programme_search WHERE (programme = 'gross' AND capital IS NULL) OR (rank = 1 AND programme <> 'gross' AND saving_low IS NULL AND total_cost_low IS NULL)
