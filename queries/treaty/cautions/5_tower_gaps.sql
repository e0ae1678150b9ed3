-- Candidates that leave a gap in a tower.
-- needs: search_candidates
WITH holed AS (SELECT * FROM programme_names SEMI JOIN search_candidates USING (programme) WHERE gap IS NOT NULL)
SELECT
    if(rank = 1, 'The best candidate leaves ' || holed.gap || ' uncovered, inside its tower. ', '')
        || format('{} of the candidates leave a gap between two layers, such as {} in {}. ', count(*) OVER (), holed.gap, programme)
        || 'The column programme_search.gap lists every gap. To move a retention and keep the layer''s top, give the layer `top` in place of `limit`.' AS caution
FROM holed JOIN programme_search USING (programme)
ORDER BY rank NULLS LAST, programme
LIMIT 1
