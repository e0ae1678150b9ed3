-- A candidate is allowed only if {constraints}.{baseline}
-- headline: yes
-- paper: first
-- needs: search_candidates
SELECT
    string_agg(words || {{ in_millions(most) }}, ' and ' ORDER BY place) AS constraints,
    coalesce((SELECT ' The baseline, ' || programme || ', is not allowed.' FROM programme_search, treaty_settings WHERE programme = baseline AND baseline <> 'gross' AND rank IS NULL), '') AS baseline
FROM (
    SELECT place, words, (scenario -> 'search' ->> key)::DOUBLE AS most
    FROM eras, (VALUES
        (1, 'max_capital', 'its capital is at most '), (2, 'budget', 'its expected cost is at most '), (3, 'max_premium', 'its premium is at most ')
    ) AS limits(place, key, words)
)
WHERE most IS NOT NULL
