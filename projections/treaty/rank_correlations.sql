-- Spearman's rank correlation for each pair of members of a copula: the value that the scenario asks for, and the value
-- in the simulated years.
-- dependence: The copula.
-- member: One member of the pair.
-- other: The other member.
-- parameter: The copula's correlation for the pair, or its theta.
-- asked: The rank correlation that the parameter implies.
-- achieved: The rank correlation in the simulated years. Tied counts lower it, and a catastrophe that two totals share
--     raises it.
-- years: How many years have a value for both members. For a severity, the value is the year's first loss.
-- in_summary: It lacks the achieved correlations of a book written in the short form.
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
