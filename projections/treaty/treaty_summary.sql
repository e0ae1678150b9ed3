-- The annual loss net of recoveries under each programme, with 95% intervals. A tail measure is NULL if the run has too
-- few years to reach it.
-- default: yes
-- programme: The programme; `gross` for no reinsurance.
-- mean: The mean annual net loss.
-- sd: The standard deviation of the annual net loss.
-- var_99: The value at risk at 99%, taken as the lower quantile.
-- tvar_99: The expected shortfall at 99%.
-- var_995: The value at risk at 99.5%, taken as the lower quantile.
-- tvar_995: The expected shortfall at 99.5%.
-- capital: The scenario's risk measure less the mean.
-- relief: Gross capital less this programme's capital, with a paired interval. The relief in `underwriting_result` also
--     allows for premiums.
-- relief_share: Relief over gross capital.
-- order: programme <> 'gross', programme
-- one: programme
-- ratios: relief_share = relief / _gross_capital
WITH losses AS NOT MATERIALIZED (SELECT run, path, programme, net AS loss, ceded + net AS baseline_loss FROM programme_year_closed),
measures AS MATERIALIZED (
    FROM {{ risk_measures(losses, [run, programme], unnest([0.99, 0.995, level]), measure, treaty_settings) }}
),
chosen AS (FROM measures SEMI JOIN treaty_settings USING (run, level)),
gross AS (FROM chosen WHERE programme = 'gross')
SELECT
    run, programme, chosen.mean, chosen.sd, p99.var AS var_99, p99.tvar AS tvar_99, p995.var AS var_995, p995.tvar AS tvar_995,
    chosen.capital, saved AS relief, 1 - chosen.capital / nullif(gross_capital, 0) AS relief_share, chosen.mean_low, chosen.mean_high,
    p99.var_low AS var_99_low, p99.var_high AS var_99_high, p99.tvar_low AS tvar_99_low, p99.tvar_high AS tvar_99_high,
    p995.var_low AS var_995_low, p995.var_high AS var_995_high, p995.tvar_low AS tvar_995_low, p995.tvar_high AS tvar_995_high,
    chosen.capital_low, chosen.capital_high, saved_low AS relief_low, saved_high AS relief_high
FROM chosen
JOIN (FROM measures WHERE level = 0.99) AS p99 USING (run, programme)
JOIN (FROM measures WHERE level = 0.995) AS p995 USING (run, programme)
JOIN (SELECT run, capital AS gross_capital FROM gross) USING (run)
JOIN {{ capital_saved(losses, chosen, gross, [run, programme]) }} USING (run, programme)

-- defines: tail_weights
WITH losses AS (SELECT run, path, programme, net AS loss FROM programme_year_closed)
SELECT * EXCLUDE (run), level = (SELECT level FROM treaty_settings) AS is_capital
FROM {{ tail_weights(losses, [run, programme], unnest([0.99, 0.995, level]), measure, treaty_settings, "window") }}

-- explains: mean
SELECT path, seq, class_name AS class, 'claims' AS item, amount / years AS mean FROM claim_occurred, treaty_settings

-- explains: mean
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, -amount / years AS mean FROM recovery_made, treaty_settings

-- explains: sd
-- of: treaty_years.net
SELECT path, programme, (net - mean) / (years - 1) / nullif(sd, 0) AS sd FROM programme_year_closed JOIN treaty_summary USING (programme), treaty_settings

-- explains: var_99, tvar_99, var_995, tvar_995, capital, relief
-- of: treaty_years.net
SELECT
    path, programme, if(level = 0.99, of_var, 0) AS var_99, if(level = 0.99, of_tvar, 0) AS tvar_99, if(level = 0.995, of_var, 0) AS var_995,
    if(level = 0.995, of_tvar, 0) AS tvar_995, if(is_capital, of_measure, 0) AS capital, -capital AS relief
FROM tail_weights

-- explains: relief, _gross_capital
-- of: treaty_years.gross
SELECT path, each.programme, of_measure AS relief, of_measure AS _gross_capital
FROM tail_weights, (SELECT programme FROM treaty_summary) AS each WHERE tail_weights.programme = 'gross' AND is_capital

-- explains: capital, relief, _gross_capital
-- when: listed
WITH means AS (SELECT programme, mean, any_value(mean) FILTER (programme = 'gross') OVER () AS gross FROM treaty_summary)
SELECT programme, 'less the mean' AS item, 'treaty_summary.mean' AS see, -mean AS capital, 0 AS relief, -gross AS _gross_capital FROM means
UNION ALL
SELECT programme, 'less the mean recovery', NULL, 0, mean - gross, 0 FROM means

-- explains: capital, _gross_capital
-- when: grouped
SELECT path, seq, class_name AS class, 'claims' AS item, -amount / years AS capital, capital AS _gross_capital FROM claim_occurred, treaty_settings

-- explains: capital, relief
-- when: grouped
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, amount / years AS capital, -capital AS relief FROM recovery_made, treaty_settings
