-- Actual against expected claims. Each amount is a total over all the years of a path, averaged over the paths.
-- subject: `line` for a line's attritional claims, `peril` for a catastrophe peril's, or `cover` for recoveries.
-- name: The name of the line, the peril or the cover.
-- actual: The claims booked, or the recoveries that fell due.
-- priced: The claims or recoveries that the insurers, or the suppliers of cover, priced for.
-- expected: The true expected claims, at each year's frequencies and opening price level. It is NULL for a cover.
-- ratio: Actual over priced.
-- order: subject DESC, name
WITH tallies AS (
    SELECT run, path, if(peril IS NULL, 'line', 'peril') AS subject, coalesce(peril, line) AS name, actual, priced, expected
    FROM claims_tallied
    UNION ALL
    SELECT run, path, 'cover', cover, recoveries + unpaid, expected_recoveries, NULL FROM supplier_year_closed
),
by_path AS (
    SELECT run, path, subject, name, sum(actual)::DOUBLE AS paid, sum(priced)::DOUBLE AS planned, sum(expected)::DOUBLE AS due
    FROM tallies
    GROUP BY ALL
),
gaps AS (
    SELECT *, sum(paid) OVER source / nullif(sum(planned) OVER source, 0) AS overall
    FROM by_path
    WINDOW source AS (PARTITION BY run, subject, name)
)
SELECT
    run,
    subject,
    name,
    avg(paid) AS actual,
    avg(planned) AS priced,
    avg(due) AS expected,
    any_value(overall) AS ratio,
    ratio - {{ margin(paid - overall * planned) }} / priced AS ratio_low,
    2 * ratio - ratio_low AS ratio_high
FROM gaps
GROUP BY run, subject, name
