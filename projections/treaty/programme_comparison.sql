-- What each programme saves in total cost a year, against the baseline and against the best programme. The 95%
-- intervals are paired on the same years.
-- programme: The programme, or a search's candidate; `gross` for no reinsurance.
-- against: The programme that it is compared with. One row has the scenario's `baseline`, or else `gross`, and one has
--     the best programme.
-- saving: The total cost of `against`, less the total cost of `programme`.
-- against_baseline: Whether `against` is the baseline.
-- against_best: Whether `against` has the lowest total cost. A search's candidates are compared with the best of the
--     search.
-- total_cost: The total cost of `programme`.
-- rank: The rank of `programme`, as in `underwriting_result` or `programme_search`.
-- order: NOT against_baseline, rank NULLS LAST, programme
WITH searched AS (
    -- With a baseline the written programmes take part in the search, and are judged by it.
    SELECT * FROM programme_search JOIN (SELECT run, baseline FROM treaty_settings) USING (run)
    QUALIFY programme <> 'gross' OR bool_or(terms = '{}' AND programme <> 'gross') OVER (PARTITION BY run)
),
losses AS MATERIALIZED (
    SELECT run, path, programme, -underwriting_result::DOUBLE AS loss FROM treaty_years ANTI JOIN searched USING (run, programme)
),
measures AS MATERIALIZED (
    SELECT
        *,
        mean - any_value(mean) FILTER (programme = 'gross') OVER (PARTITION BY run) + capital_charge * capital AS total_cost,
        rank() OVER (PARTITION BY run ORDER BY round(mean + capital_charge * capital, 2)) AS rank
    FROM {{ risk_measures(losses, [run, programme], level, measure, treaty_settings) }}
    JOIN (SELECT run, capital_charge, baseline FROM treaty_settings) USING (run)
),
yardsticks AS (
    SELECT
        run,
        programme AS against,
        total_cost AS their_cost,
        programme = baseline AS against_baseline,
        total_cost IS NOT NULL AND row_number() OVER (PARTITION BY run ORDER BY rank, programme <> baseline, programme) = 1 AS against_best
    FROM measures
    QUALIFY against_baseline OR against_best
),
-- A year moves the total cost through the mean, and through the capital that is charged for.
influences AS MATERIALIZED (
    SELECT run, programme, path, path % scramblings AS scrambling, loss + capital_charge * ({{ influence(loss) }} - loss) AS on_cost
    FROM losses JOIN (SELECT * REPLACE (var + 0.005 AS var) FROM measures) USING (run, programme)
),
scramblings AS (
    SELECT run, own.programme, against, avg(theirs.on_cost - own.on_cost) AS gap, {{ margin(theirs.on_cost - own.on_cost) }} AS of_gap
    FROM influences AS own
    JOIN (SELECT run, against, path, on_cost FROM (SELECT * RENAME (programme AS against) FROM influences) SEMI JOIN yardsticks USING (run, against)) AS theirs
        USING (run, path)
    GROUP BY run, own.programme, against, scrambling
),
written AS (
    SELECT run, programme, against, their_cost - total_cost AS saving, margin, against_baseline, against_best, total_cost, if(total_cost IS NULL, NULL, rank) AS rank
    FROM measures
    JOIN yardsticks USING (run)
    JOIN (SELECT run, programme, against, {{ pooled_margin(gap, of_gap) }} AS margin FROM scramblings GROUP BY run, programme, against)
        USING (run, programme, against)
),
bests AS (SELECT run, programme AS best FROM programme_search WHERE rank = 1),
compared AS (
    FROM written
    UNION ALL
    SELECT run, programme, baseline, ahead_of_baseline, ahead_of_baseline_high - ahead_of_baseline, true, coalesce(best = baseline, false), total_cost, rank
    FROM searched LEFT JOIN bests USING (run)
    UNION ALL
    SELECT run, programme, best, 0 - behind_best, behind_best_high - behind_best, false, true, total_cost, rank
    FROM searched JOIN bests USING (run) WHERE best <> baseline
)
SELECT run, programme, against, saving, saving - margin AS saving_low, saving + margin AS saving_high, against_baseline, against_best, total_cost, rank
FROM compared
