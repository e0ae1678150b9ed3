-- Each year in which an insurer was open for business, with its premium and its capital.
-- insurer: The insurer's number.
-- kind: The name of its table in the scenario.
-- entrant: Whether it entered after the start.
-- age: Its year of business, from 1.
-- warmup: Whether the year is part of the warm-up.
-- premium: Premium written.
-- capital: Its capital at the start of the year.
-- dormant: Whether its premium was under a tenth of its capital.
-- failed: Whether it failed in the year.
-- order: path, year, insurer
WITH books AS (
    SELECT
        run, path, day, day // 360 + 1 AS year, insurer_id AS insurer, premium,
        lag(capital) OVER (PARTITION BY run, path, insurer_id ORDER BY day) AS brought_forward
    FROM insurer_year_closed
)
SELECT
    run, path, year, insurer, kind, entry_year IS NOT NULL AS entrant, year - coalesce(entry_year, 0) AS age, warmup, premium,
    coalesce(brought_forward, initial_capital) AS capital, premium::DOUBLE < capital::DOUBLE / 10 AS dormant,
    year IS NOT DISTINCT FROM insolvency_year AS failed
FROM books
JOIN insurers USING (run, path, insurer)
JOIN (SELECT run, path, day, warmup FROM market_year_closed) USING (run, path, day)
WHERE year <= coalesce(least(insolvency_year, withdrawal_year), year)
