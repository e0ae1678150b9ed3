-- The annual underwriting result under each programme, and the capital that it needs, ranked by total cost. With a
-- `discount_rate`, claims and recoveries are at their present values.
-- programme: The programme; `gross` for no reinsurance.
-- mean: The mean result. A premium that is not given counts as 0.
-- capital: How far the scenario's risk measure of the result falls below the mean result.
-- relief: Gross capital less this programme's capital. Its interval is paired on the same years.
-- loss_probability: The share of years whose result is below 0; NULL unless every class has a premium.
-- total_cost: The expected cost, plus the cedent's charge on the capital.
-- expected_cost: The mean result without reinsurance, less the mean result with this programme.
-- rank: 1 for the lowest total cost.
-- order: rank, expected_cost, programme
-- one: programme
WITH losses AS MATERIALIZED (
    SELECT run, path, programme, -underwriting_result::DOUBLE AS loss, -(premium - gross - expenses + coalesce(on_claims, 0))::DOUBLE AS baseline_loss
    FROM treaty_years LEFT JOIN (SELECT run, path, sum(discount) AS on_claims FROM claims_discounted GROUP BY run, path) USING (run, path)
),
measures AS MATERIALIZED (FROM {{ risk_measures(losses, [run, programme], level, measure, treaty_settings) }}),
gross AS (FROM measures WHERE programme = 'gross'),
costs AS (
    SELECT *, mean - gross_mean AS expected_cost, expected_cost + capital_charge * capital AS total_cost
    FROM measures
    JOIN (SELECT run, mean AS gross_mean FROM gross) USING (run)
    JOIN (SELECT run, capital_charge FROM treaty_settings) USING (run)
    JOIN (SELECT run, count(premium) = count(*) AS has_premiums FROM class_premiums GROUP BY run) USING (run)
    JOIN {{ capital_saved(losses, measures, gross, [run, programme]) }} USING (run, programme)
)
SELECT
    run, programme, -mean AS mean, capital, saved AS relief,
    if(programme = 'gross', saved, saved_low) AS relief_low, if(programme = 'gross', saved, saved_high) AS relief_high,
    if(has_premiums, losing_years / years, NULL) AS loss_probability, total_cost, expected_cost,
    capital - own_margin AS capital_low, capital + own_margin AS capital_high,
    if(total_cost IS NULL, NULL, rank() OVER (PARTITION BY run ORDER BY round(total_cost, 2) NULLS LAST)) AS rank
FROM costs

-- defines: result_weights
WITH losses AS (SELECT run, path, programme, -underwriting_result AS loss FROM treaty_years)
SELECT path, programme, capital_charge, of_measure AS weight
FROM {{ tail_weights(losses, [run, programme], level, measure, treaty_settings, "window") }} JOIN treaty_settings USING (run)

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

-- explains: relief
SELECT path, seq, class_name AS class, 'discount on claims' AS item, -weight * discount AS relief
FROM claims_discounted JOIN (SELECT path, weight FROM result_weights WHERE programme = 'gross') USING (path)

-- explains: relief
-- when: grouped
SELECT path, seq, class_name AS class, 'discount on claims' AS item, discount / years AS relief FROM claims_discounted, treaty_settings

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
SELECT programme, 'less the mean claims' AS item, -(SELECT avg(net) FROM programme_year_closed WHERE programme = 'gross')
    + (SELECT coalesce(sum(discount), 0) FROM claims_discounted) / (SELECT years FROM treaty_settings) AS relief FROM own
UNION ALL BY NAME
SELECT programme, treaty, 'expected cost' AS item, 'treaty_layers.expected_cost' AS see, expected_cost AS total_cost, expected_cost FROM treaty_layers
