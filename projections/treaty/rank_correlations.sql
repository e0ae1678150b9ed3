-- Spearman's rank correlation of each two members of a copula: what it asks for, and what the run's years have.
-- dependence: The copula.
-- member: One member.
-- other: The other.
-- parameter: The copula's correlation for them, or its theta.
-- asked: The rank correlation that this implies.
-- achieved: That of the years. Counts that tie lower it, and a catastrophe that two totals share raises it.
-- years: How many years have both. A severity is that of a year's first loss.
-- in_summary: lacks the achieved correlations of a book in the short form
-- unless: member_measured
-- order: dependence, member, other
WITH losses AS (
    SELECT run, path, source, min(seq) AS seq, sum(amount)::DOUBLE AS amount
    FROM (SELECT * EXCLUDE (source) FROM claim_occurred ANTI JOIN member_measured USING (run) SEMI JOIN asked_correlations USING (run))
    JOIN claim_sources USING (run, path, seq) GROUP BY run, path, source, coalesce(occurrence_id, -1 - seq)
),
-- A book in the short form does not measure its members, so they are read from its claims.
counted AS (
    SELECT run, path, unnest([source || '.frequency', source || '.severity']) AS member, unnest([count(seq), arg_min(amount, seq)]) AS value
    FROM (SELECT DISTINCT run, source FROM losses) JOIN (SELECT run, path FROM year_end) USING (run) LEFT JOIN losses USING (run, path, source)
    GROUP BY run, path, source
),
measured AS (SELECT run, path, member, value FROM member_measured UNION ALL FROM counted WHERE value IS NOT NULL),
ranked AS (
    SELECT
        run, path, dependence, member, other,
        rank() OVER (pair ORDER BY one) + count(*) OVER (PARTITION BY run, member, other, one) / 2 AS one,
        rank() OVER (pair ORDER BY two) + count(*) OVER (PARTITION BY run, member, other, two) / 2 AS two
    FROM asked_correlations
    JOIN (SELECT run, path, member, value AS one FROM measured) USING (run, member)
    JOIN (SELECT run, path, member AS other, value AS two FROM measured) USING (run, path, other)
    WINDOW pair AS (PARTITION BY run, member, other)
),
found AS (SELECT run, member, other, count(*) AS years, nullif(corr(one, two), 'nan') AS achieved FROM ranked GROUP BY ALL),
spreads AS (
    SELECT run, member, other, {{ scrambled_margin(achieved) }} AS spread
    FROM (SELECT run, member, other, nullif(corr(one, two), 'nan') AS achieved FROM {{ scrambled(ranked) }} GROUP BY run, member, other, scrambling)
    GROUP BY run, member, other HAVING count(achieved) = 16
),
-- For independent years it is Bonett and Wright's interval.
bounded AS (
    SELECT
        *, atanh(least(greatest(achieved, -1 + 1e-12), 1 - 1e-12)) AS score,
        coalesce(spread / (1 - tanh(score) ** 2), 1.96 * sqrt((1 + achieved ** 2 / 2) / greatest(years - 3, 1e-9))) AS margin
    FROM found LEFT JOIN spreads USING (run, member, other)
)
SELECT run, dependence, member, other, parameter, asked, achieved, tanh(score - margin) AS achieved_low, tanh(score + margin) AS achieved_high, years
FROM asked_correlations LEFT JOIN bounded USING (run, member, other)
