-- Each programme, including a search's candidates, described as a broker would, with any gap in its towers.
-- programme: The programme; `gross` for no reinsurance.
-- name: The descriptions of its treaties, from the lowest up.
-- gap: What is left uncovered between two layers of the same type and priority that cover the same class; NULL if there
--     is no gap.
-- order: programme <> 'gross', programme
WITH layers AS (
    SELECT
        run,
        programme,
        attachment,
        max(coalesce(attachment::DOUBLE + "limit"::DOUBLE, 'inf'::DOUBLE)) OVER below AS covered_to,
        terms ->> 'index_clause' AS clause,
        arg_max(coalesce(clause, ''), attachment) OVER below AS clause_below
    FROM treaty_terms JOIN class_premiums USING (run)
    WHERE type NOT IN ('quota_share', 'surplus') AND NOT json_exists(terms, 'risk_level')
        AND coalesce(list_contains((terms -> 'classes')::VARCHAR[], class), true)
    WINDOW below AS (PARTITION BY run, programme, type, priority, class ORDER BY attachment GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
gaps AS (
    SELECT run, programme, string_agg(words, ' and ' ORDER BY covered_to) AS gap
    FROM (
        SELECT DISTINCT
            run,
            programme,
            covered_to,
            round(attachment::DOUBLE - covered_to, 2) AS width,
            if(width > 0.01, {{ in_millions(width) }} || ' xs ', 'what indexation opens at ') || {{ in_millions(covered_to) }} AS words
        FROM layers
        WHERE width > 0.01 OR (width >= 0 AND clause <> clause_below)
    )
    GROUP BY run, programme
),
names AS (
    SELECT run, programme, string_agg(name, ' + ' ORDER BY priority, type DESC, terms ->> 'classes', attachment, treaty) AS name
    FROM treaty_names JOIN treaty_terms USING (run, programme, treaty)
    GROUP BY run, programme
    UNION ALL
    SELECT run, 'gross', 'no reinsurance' FROM treaty_settings
)
SELECT run, programme, name, gap FROM names LEFT JOIN gaps USING (run, programme)
