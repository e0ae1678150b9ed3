-- {verdict} {programme}: {name}, for a premium of {premium}.{gap}
-- paper: first
-- headline: yes
-- key: baseline
-- behind: premium = treaty_layers.premium where programme
SELECT
    CASE
        WHEN programme = against THEN 'Stay with'
        WHEN saving_low > 0 THEN 'Buy'
        ELSE 'No programme is clearly better than ' || against || '. The likeliest is'
    END AS verdict,
    programme,
    name,
    premium,
    coalesce(' It leaves ' || gap || ' uncovered.', '') AS gap
FROM programme_comparison JOIN programme_names USING (programme)
JOIN (SELECT programme, sum(premium) AS premium FROM treaty_layers GROUP BY programme) USING (programme)
WHERE against_baseline AND against <> 'gross' AND rank IS NOT NULL AND NOT EXISTS (FROM search_candidates)
ORDER BY rank, programme <> against, programme
