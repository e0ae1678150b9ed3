-- {rivals}.
-- paper: first
-- headline: yes
-- key: baseline
SELECT
    if(
        against = 'gross',
        'At this charge for capital, buying nothing would cost less still',
        'It cannot be told apart from ' || string_agg(if(programme = 'gross', 'buying nothing', programme), ' or ' ORDER BY rank, programme) FILTER (saving_high >= 0)
    ) AS rivals
FROM programme_comparison
WHERE against_best AND programme <> against AND (SELECT baseline <> 'gross' FROM treaty_settings) AND NOT EXISTS (FROM search_candidates)
GROUP BY against
