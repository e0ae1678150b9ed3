-- {verdict} {programme}: {name}, for a premium of {premium}.{gap}
-- paper: first
-- headline: yes
-- needs: search_candidates
-- behind: premium = treaty_layers.premium where programme
SELECT if(programme = baseline, 'Stay with', 'Buy') AS verdict, programme, name, quoted AS premium, coalesce(' It leaves ' || gap || ' uncovered.', '') AS gap
FROM programme_search JOIN treaty_settings USING (run)
JOIN (SELECT programme, sum(premium) AS quoted FROM treaty_layers GROUP BY programme) USING (programme)
WHERE rank = 1 AND programme <> 'gross'
