-- A search's candidates, ranked by total cost, with 95% intervals. The intervals of differences are paired on the same
-- years.
-- programme: The candidate; `gross` for buying nothing. With a `baseline`, the written programmes are candidates too.
-- terms: The varied keys and the candidate's values for them, as JSON.
-- expected_cost: Premiums less commissions and discounted recoveries, as a mean a year.
-- capital: The capital still needed, as in `underwriting_result`.
-- total_cost: The expected cost, plus the search's cost of capital on that capital.
-- on_frontier: Whether it is on the efficient frontier: no other candidate is at least as good in both expected cost
--     and capital, and better in one.
-- rank: 1 for the lowest total cost; NULL if it breaks a constraint.
-- premium: Premium and expected reinstatement premium, less commission.
-- behind_best: Its total cost less that of the best candidate.
-- tied_with_best: Whether it meets the constraints, and the interval of `behind_best` reaches 0.
-- saving: For the best candidate only: what the search's choice saves against the baseline, or else against buying
--     nothing. It is cross-validated: the choice is made on each half of the years, and measured on the other half.
-- ahead_of_baseline: The total cost of the baseline, or else of buying nothing, less the candidate's total cost.
-- name: Its description, as in `programme_names`.
-- gap: Any gap in its towers, as in `programme_names`.
-- order: rank NULLS LAST, total_cost, programme
WITH settings AS (
    SELECT
        run, years, scramblings, level, measure, baseline, (scenario ->> '$.search.max_capital')::DOUBLE AS max_capital,
        (scenario ->> '$.search.budget')::DOUBLE AS budget, (scenario ->> '$.search.max_premium')::DOUBLE AS max_premium,
        coalesce((scenario ->> '$.search.cost_of_capital')::DOUBLE, capital_charge) AS charge
    FROM treaty_settings JOIN eras USING (run) JOIN {{ scramblings() }} USING (run) WHERE json_exists(scenario, '$.search')
),
treaties AS (
    SELECT run, programme, treaty, coalesce(terms, '{}') AS terms, premium, premium_basis, expected_cost, discounted_recovery
    FROM treaty_layers JOIN (SELECT run, baseline FROM settings) USING (run) LEFT JOIN search_candidates USING (run, programme, treaty)
    WHERE search_candidates.terms IS NOT NULL OR baseline <> 'gross'
),
candidates AS (
    SELECT *, row_number() OVER (ORDER BY run, programme <> baseline, terms <> '{}', programme <> 'gross', length(programme), programme)::INTEGER AS id
    FROM (
        SELECT run, programme, terms, sum(expected_cost) AS expected_cost, sum(expected_cost + discounted_recovery) AS premium
        FROM treaties GROUP BY run, programme, terms
        UNION ALL
        SELECT run, 'gross', '{}', 0, 0 FROM settings
    )
    JOIN (SELECT *, row_number() OVER (ORDER BY run)::INTEGER AS book FROM settings) USING (run)
),
gross_years AS (
    SELECT
        book, path, path % scramblings AS scrambling, (net - coalesce(discount, 0))::DOUBLE AS gross, ceil((1 - level) * years + 2 * sqrt((1 - level) * years) + 3)::INTEGER AS needed,
        row_number() OVER (PARTITION BY book, path % 2 ORDER BY net - coalesce(discount, 0) DESC, path) <= 4 * needed AS is_bad
    FROM programme_year_closed JOIN candidates USING (run, programme)
    LEFT JOIN (SELECT run, path, sum(discount) AS discount FROM claims_discounted GROUP BY run, path) USING (run, path)
    WHERE programme = 'gross'
),
books AS (SELECT id, book FROM candidates),
-- What a candidate adds to a year's loss, beside its fixed premiums. Most years have no row.
moves AS NOT MATERIALIZED (
    SELECT id, path, sum(move) AS move, sum(if(premium_basis IN ('technical', 'calibrated'), 0, move)) AS quoted_move
    FROM (
        SELECT id, path, premium_basis, treaties.premium * reinstatement_rate - recovery::DOUBLE AS move
        FROM treaty_year_closed JOIN (treaties JOIN (SELECT run, programme, id FROM candidates) USING (run, programme)) USING (run, programme, treaty)
        UNION ALL
        SELECT id, path, premium_basis, discount::DOUBLE
        FROM recoveries_discounted JOIN (treaties JOIN (SELECT run, programme, id FROM candidates) USING (run, programme)) USING (run, programme, treaty)
        UNION ALL
        SELECT id, path, 'swing', premium::DOUBLE
        FROM premium_settled SEMI JOIN (SELECT * EXCLUDE (premium) FROM treaties WHERE premium_basis = 'swing') USING (run, programme, treaty)
        JOIN (SELECT run, programme, id FROM candidates) USING (run, programme)
        UNION ALL
        SELECT id, path, 'given', -amount::DOUBLE FROM commission_settled JOIN candidates USING (run, programme)
    )
    GROUP BY id, path
),
moved AS (SELECT id, book, path, gross, is_bad, move, quoted_move FROM moves JOIN books USING (id) JOIN gross_years USING (book, path)),
-- A tail lies above any amount that enough years reach, and the bad gross years give one.
floors AS (
    SELECT id, book, min(smallest) AS smallest
    FROM (
        SELECT id, book, coalesce(list_sort(list(gross + coalesce(move, 0)), 'DESC')[any_value(needed)], '-inf'::DOUBLE) AS smallest
        FROM (SELECT * FROM gross_years WHERE is_bad) JOIN books USING (book)
        LEFT JOIN (SELECT id, path, move FROM moved WHERE is_bad) USING (id, path)
        GROUP BY id, book, path % 2
    )
    GROUP BY id, book
),
unmoved AS (
    SELECT id, book, path, gross
    FROM (SELECT id, book, path, gross FROM gross_years JOIN floors USING (book) WHERE gross >= smallest)
    ANTI JOIN (SELECT id, path FROM moved JOIN floors USING (id) WHERE gross >= smallest) USING (id, path)
),
-- In its other years a candidate's loss is the gross one, and short of its tail.
notable AS NOT MATERIALIZED (
    SELECT id, book, path, gross, move FROM moved UNION ALL SELECT id, book, path, gross, 0 FROM unmoved
),
-- Parts 0 and 1 are the even and the odd years, and part 2 is all of them.
samples AS (
    SELECT id, part, list_sort(flatten(list(losses))) AS sorted
    FROM (
        SELECT id, path % 2 AS half, list(gross + move) AS losses
        FROM notable JOIN floors USING (id) WHERE gross + move >= smallest GROUP BY id, half
    ), unnest([half, 2]) AS parts(part)
    GROUP BY id, part
),
means AS (
    SELECT
        id, part, sum(held)::BIGINT AS held, (sum(gross) + coalesce(sum(move), 0)) / sum(held) AS mean,
        coalesce(sum(quoted_move), 0) / sum(held) AS quoted_mean
    FROM (SELECT book, path % 2 AS half, count(*) AS held, fsum(gross) AS gross FROM gross_years GROUP BY book, half)
    JOIN books USING (book)
    LEFT JOIN (SELECT id, path % 2 AS half, fsum(move) AS move, fsum(quoted_move) AS quoted_move FROM moved GROUP BY id, half) USING (id, half),
        unnest([half, 2]) AS parts(part)
    GROUP BY id, part
),
parts AS (SELECT * RENAME (held AS years, sorted AS largest) FROM (SELECT * EXCLUDE (years) FROM candidates) JOIN means USING (id) JOIN samples USING (id, part)),
tails AS (
    SELECT
        id, book, part, programme = baseline AS is_baseline, measure, level, charge, max_capital, budget, max_premium, premium, var, sparsity, capital,
        -- A technical premium follows its recoveries, so their luck in one half makes it no cheaper there.
        expected_cost + quoted_mean - any_value(quoted_mean) FILTER (part = 2) OVER (PARTITION BY id) AS cost
    FROM {{ tail_measures(parts) }}
),
ranked AS (
    SELECT
        *, cost + charge * capital AS total_cost,
        total_cost IS NOT NULL AND coalesce(capital <= max_capital + 0.005, true) AND coalesce(cost <= budget + 0.005, true)
            AND coalesce(premium <= max_premium + 0.005, true) AS allowed,
        if(allowed, row_number() OVER (PARTITION BY book, part, allowed ORDER BY round(total_cost, 2), id), NULL) AS rank,
        any_value(total_cost) FILTER (is_baseline) OVER (PARTITION BY book, part) - total_cost AS saved
    FROM tails
),
measured AS (SELECT id, is_baseline, rank, charge, measure, level, var + 0.005 AS var, sparsity FROM ranked WHERE part = 2),
-- A year's influence on capital is that on its risk measure, less that on its mean. These leave out the gross loss's part.
influences AS NOT MATERIALIZED (
    SELECT
        id, book, path, is_baseline, rank = 1 AS is_best, move,
        {{ influence(gross + move) }} - move AS on_capital,
        move + charge * on_capital AS on_total
    FROM notable JOIN measured USING (id)
),
yardsticks AS (
    SELECT
        book, path, scrambling, gross - avg(gross) OVER own AS gross, coalesce(of_baseline, 0) - avg(coalesce(of_baseline, 0)) OVER own AS of_baseline,
        coalesce(of_best, 0) - avg(coalesce(of_best, 0)) OVER own AS of_best
    FROM gross_years
    LEFT JOIN (
        SELECT book, path, sum(on_total) FILTER (is_baseline) AS of_baseline, sum(on_total) FILTER (is_best) AS of_best
        FROM influences WHERE is_baseline OR is_best GROUP BY book, path
    ) USING (book, path)
    WINDOW own AS (PARTITION BY book)
),
-- Sums of squares about the mean over all the years, from the notable ones alone.
scramblings AS (
    SELECT
        id, years, charge, rank, is_baseline, gross, of_baseline, of_best, coalesce(moves, 0) AS moves, coalesce(capitals, 0) AS capitals, coalesce(totals, 0) AS totals,
        1.96 / sqrt(nullif(years * (years - 1.0), 0)) AS width, totals_2 - totals ** 2 / years AS spread,
        width * sqrt(greatest(moves_2 - moves ** 2 / years, 0)) AS of_cost,
        width * sqrt(greatest(capitals_2 - capitals ** 2 / years - 2 * capitals_gross + gross_2, 0)) AS of_capital,
        width * sqrt(greatest(spread - 2 * charge * totals_gross + charge ** 2 * gross_2, 0)) AS of_total,
        width * sqrt(greatest(spread - 2 * totals_of_baseline + of_baseline_2, 0)) AS of_saving,
        width * sqrt(greatest(spread - 2 * totals_of_best + of_best_2, 0)) AS of_gap
    FROM (
        SELECT
            book, scrambling, count(*)::DOUBLE AS years, sum(gross) AS gross, sum(of_baseline) AS of_baseline, sum(of_best) AS of_best,
            sum(gross ** 2) AS gross_2, sum(of_baseline ** 2) AS of_baseline_2, sum(of_best ** 2) AS of_best_2
        FROM yardsticks GROUP BY book, scrambling
    )
    JOIN books USING (book)
    JOIN (SELECT * FROM measured WHERE {{ influence(0) }} IS NOT NULL AND var IS NOT NULL) USING (id)
    LEFT JOIN (
        SELECT
            id, scrambling, sum(move) AS moves, sum(move * move) AS moves_2, sum(on_capital) AS capitals, sum(on_capital * on_capital) AS capitals_2,
            sum(on_capital * gross) AS capitals_gross, sum(on_total) AS totals, sum(on_total * on_total) AS totals_2,
            sum(on_total * gross) AS totals_gross, sum(on_total * of_baseline) AS totals_of_baseline, sum(on_total * of_best) AS totals_of_best
        FROM influences JOIN yardsticks USING (book, path) GROUP BY id, scrambling
    ) USING (id, scrambling)
),
margins AS (
    SELECT
        id,
        {{ pooled_margin(moves / years, of_cost) }} AS of_cost,
        {{ pooled_margin((capitals - gross) / years, of_capital) }} AS of_capital,
        {{ pooled_margin((totals - charge * gross) / years, of_total) }} AS of_total,
        if(is_baseline, 0, {{ pooled_margin((totals - of_baseline) / years, of_saving) }}) AS of_saving,
        if(rank = 1, 0, {{ pooled_margin((totals - of_best) / years, of_gap) }}) AS of_gap
    FROM scramblings GROUP BY id, rank, is_baseline
),
held_out AS (
    SELECT chosen.book, avg(judged.saved) AS saving, if(count(of_saving) = 2, sqrt(avg(of_saving ** 2)), NULL) AS margin
    FROM ranked AS chosen JOIN ranked AS judged ON judged.id = chosen.id AND judged.part = 1 - chosen.part
    LEFT JOIN margins ON margins.id = chosen.id
    WHERE chosen.rank = 1 GROUP BY chosen.book HAVING count(judged.saved) = 2
),
whole AS (
    SELECT
        id, capital, total_cost, rank, saved, total_cost - any_value(total_cost) FILTER (rank = 1) OVER (PARTITION BY book) AS behind_best,
        round(capital, 2) < coalesce(min(round(capital, 2)) OVER cheaper, 'inf'::DOUBLE) AS on_frontier
    FROM ranked WHERE part = 2
    WINDOW cheaper AS (PARTITION BY book ORDER BY round(cost, 2), round(capital, 2) GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)
SELECT
    run, programme, terms, expected_cost, capital, total_cost, on_frontier, rank, premium,
    expected_cost - of_cost AS expected_cost_low, expected_cost + of_cost AS expected_cost_high,
    capital - of_capital AS capital_low, capital + of_capital AS capital_high,
    total_cost - of_total AS total_cost_low, total_cost + of_total AS total_cost_high,
    behind_best, behind_best - of_gap AS behind_best_low, behind_best + of_gap AS behind_best_high,
    coalesce(rank > 1 AND coalesce(behind_best <= of_gap + 0.005, true), false) AS tied_with_best,
    if(rank = 1, held_out.saving, NULL) AS saving, if(rank = 1, held_out.saving - margin, NULL) AS saving_low,
    if(rank = 1, held_out.saving + margin, NULL) AS saving_high,
    saved AS ahead_of_baseline, saved - of_saving AS ahead_of_baseline_low, saved + of_saving AS ahead_of_baseline_high, name, gap
FROM candidates JOIN programme_names USING (run, programme) JOIN whole USING (id) LEFT JOIN margins USING (id) LEFT JOIN held_out USING (book)
