-- The year's underwriting result under each programme, with capital measured on it, ranked by total cost.
-- programme: The programme; `gross` for none.
-- mean: The mean result. A premium that is not given counts as 0.
-- capital: How far the scenario's risk measure of the result falls below that mean.
-- relief: Gross capital less this programme's. Its interval is paired on the same years.
-- loss_probability: The share of years whose result is below 0; NULL unless every class has a premium.
-- total_cost: The expected cost, plus the cedent's charge on the capital.
-- expected_cost: The gross mean less this programme's.
-- rank: 1 for the lowest total cost.
-- order: rank, expected_cost, programme
-- one: programme
WITH losses AS (
    SELECT run, programme, -underwriting_result::DOUBLE AS loss, gross::DOUBLE - (premium - expenses)::DOUBLE AS gross_loss FROM treaty_years
),
-- Counting by bands of size finds where the tail begins, so that only the tail is held and sorted.
floors AS (
    SELECT run, programme, -fsum(total) / sum(in_band) AS mean, sum(losing) AS losing_years, min(smallest) FILTER (in_tail) AS smallest
    FROM (
        SELECT
            *, sum(in_band) OVER (PARTITION BY run, programme ORDER BY smallest DESC) - in_band <= (1 - level) * years + sqrt(years) + 3 AS in_tail
        FROM (
            SELECT run, programme, min(loss) AS smallest, count(*) AS in_band, fsum(loss) AS total, count_if(loss > 0) AS losing
            FROM losses GROUP BY run, programme, sign(loss) * floor(20 * ln(1 + abs(loss)))
        )
        JOIN treaty_settings USING (run)
    )
    GROUP BY run, programme
),
tails AS (
    SELECT
        run, programme, mean, losing_years / years AS loss_probability, years, measure, 1 - level AS tail, capital_charge,
        ceil(years * level - 1e-7)::BIGINT - (years - len(sorted)) AS place, ceil(1.96 * sqrt(years * level * tail))::BIGINT AS reach,
        if(years * tail >= 1 - 1e-7, sorted[place], NULL) AS var,
        if(place > reach, (sorted[place + reach] - sorted[place - reach]) * years / (2 * reach), NULL) AS sparsity,
        var + mean + if(measure = 'var', 0, (coalesce(list_sum(sorted[place + 1:]), 0) - (len(sorted) - place) * var) / years / tail) AS capital
    FROM (
        SELECT run, programme, list_sort(list(loss)) AS sorted
        FROM losses JOIN floors USING (run, programme) WHERE loss >= smallest GROUP BY run, programme
    )
    JOIN floors USING (run, programme)
    JOIN treaty_settings USING (run)
),
paired AS (
    SELECT *, any_value({'var': var, 'sparsity': sparsity, 'capital': capital, 'mean': mean}) FILTER (programme = 'gross') OVER (PARTITION BY run) AS bare
    FROM tails
),
-- A year's influence on capital is that on its risk measure, less that on its mean.
errors AS (
    SELECT
        run, programme, 1.96 * stddev_samp(gross_influence - influence) / sqrt(count(*)) AS relief_margin,
        1.96 * stddev_samp(influence) / sqrt(count(*)) AS capital_margin
    FROM (
        SELECT
            run, programme, if(measure = 'var', (loss > var)::INTEGER * sparsity, greatest(loss - var, 0) / tail) - loss AS influence,
            if(measure = 'var', (gross_loss > bare.var + 0.005)::INTEGER * bare.sparsity, greatest(gross_loss - bare.var, 0) / tail) - gross_loss AS gross_influence
        FROM losses JOIN paired USING (run, programme)
    )
    GROUP BY run, programme
),
costs AS (
    SELECT *, bare.capital - capital AS relief, bare.mean - mean AS expected_cost, expected_cost + capital_charge * capital AS total_cost,
        if(programme = 'gross', 0, relief_margin) AS margin
    FROM paired JOIN errors USING (run, programme)
    JOIN (SELECT run, count(premium) = count(*) AS has_premiums FROM class_premiums GROUP BY run) USING (run)
)
SELECT
    run, programme, mean, capital, relief, relief - margin AS relief_low, relief + margin AS relief_high,
    if(has_premiums, loss_probability, NULL) AS loss_probability, total_cost, expected_cost,
    capital - capital_margin AS capital_low, capital + capital_margin AS capital_high,
    if(total_cost IS NULL, NULL, rank() OVER (PARTITION BY run ORDER BY round(total_cost, 2) NULLS LAST)) AS rank
FROM costs

-- defines: result_weights
SELECT
    path, programme, capital_charge,
    CASE WHEN measure = 'var' THEN (place = rank)::INTEGER WHEN place = rank THEN 1 - (years - rank) / years / (1 - level) ELSE 1 / years / (1 - level) END AS weight
FROM (SELECT path, programme, row_number() OVER (PARTITION BY programme ORDER BY underwriting_result DESC, path) AS place FROM treaty_years)
JOIN (SELECT *, ceil(years * level - 1e-7) AS rank FROM treaty_settings) ON place >= rank

-- explains: mean
-- of: treaty_years.underwriting_result
SELECT path, programme, 1 / years AS mean FROM programme_year_closed, treaty_settings

-- explains: capital, relief, total_cost
-- of: treaty_years.underwriting_result
SELECT path, programme, -weight AS capital, weight AS relief, -weight * capital_charge AS total_cost FROM result_weights

-- explains: relief
-- of: treaty_years.gross
SELECT path, each.programme, weight AS relief
FROM result_weights, (SELECT programme FROM underwriting_result) AS each WHERE result_weights.programme = 'gross'

-- explains: capital, relief, total_cost
-- of: underwriting_result.mean
-- when: grouped
SELECT programme, 1 AS capital, -1 AS relief, capital_charge AS total_cost FROM (SELECT DISTINCT programme FROM programme_year_closed), treaty_settings

-- explains: relief
-- when: grouped
SELECT path, seq, class_name AS class, 'claims' AS item, -amount / years AS relief FROM claim_occurred, treaty_settings

-- explains: total_cost, expected_cost
-- of: treaty_layers.expected_cost
-- when: grouped
SELECT programme, treaty, 1 AS total_cost, 1 AS expected_cost FROM treaty_terms

-- explains: capital, relief, total_cost, expected_cost
-- when: listed
WITH own AS (FROM underwriting_result, (SELECT capital_charge FROM treaty_settings))
SELECT programme, 'the mean result' AS item, 'underwriting_result.mean' AS see, mean AS capital, -mean AS relief, capital_charge * mean AS total_cost FROM own
UNION ALL BY NAME
SELECT programme, 'less the mean claims' AS item, -(SELECT avg(net) FROM programme_year_closed WHERE programme = 'gross') AS relief FROM own
UNION ALL BY NAME
SELECT programme, treaty, 'expected cost' AS item, 'treaty_layers.expected_cost' AS see, expected_cost AS total_cost, expected_cost FROM treaty_layers
