-- The year's loss net of recoveries under each programme, with 95% intervals. A tail beyond the sample is NULL.
-- default: yes
-- programme: The programme; `gross` for none.
-- mean: The mean.
-- sd: The standard deviation.
-- var_99: The lower quantile at 99%.
-- tvar_99: The expected shortfall at 99%.
-- var_995: The lower quantile at 99.5%.
-- tvar_995: The expected shortfall at 99.5%.
-- capital: The scenario's risk measure less the mean.
-- relief: Gross capital less this programme's, with a paired interval. `underwriting_result` counts premiums too.
-- relief_share: Relief over gross capital.
-- order: programme <> 'gross', programme
-- one: programme
-- ratios: relief_share = relief / _gross_capital
WITH moments AS (
    SELECT run, programme, count(*) AS years, sum(net)::DOUBLE / years AS mean, stddev_samp(net::DOUBLE) AS sd
    FROM programme_year_closed GROUP BY run, programme
),
-- Counting by bands of size finds where the tail begins, so that only the tail is held and sorted.
floors AS (
    SELECT run, programme, min(smallest) AS smallest
    FROM (
        SELECT run, programme, min(net) AS smallest, count(*) AS in_band
        FROM programme_year_closed GROUP BY run, programme, floor(20 * ln(1 + abs(net::DOUBLE)))
        QUALIFY sum(in_band) OVER (PARTITION BY run, programme ORDER BY smallest DESC) - in_band
            <= (SELECT max(greatest(0.01, 1 - level) * years + sqrt(years) + 3) FROM treaty_settings)
    )
    GROUP BY run, programme
),
samples AS (
    SELECT run, programme, list_sort(list(net::DOUBLE)) AS losses
    FROM programme_year_closed JOIN floors USING (run, programme) WHERE net >= smallest GROUP BY run, programme
),
tails AS (
    SELECT
        run, programme, mean, sd, years, measure, which, 1 - level AS tail,
        ceil(years * level - 1e-7)::BIGINT - (years - len(losses)) AS rank,
        ceil(1.96 * sqrt(years * level * tail))::BIGINT AS reach,
        if(years * tail >= 1 - 1e-7, losses[rank], NULL) AS var,
        if(var IS NOT NULL AND rank > reach, losses[rank - reach], NULL) AS var_low, losses[rank + reach] AS var_high,
        (var_high - var_low) * years / (2 * reach) AS sparsity, losses[rank + 1:] AS beyond
    FROM moments JOIN samples USING (run, programme)
    JOIN (
        SELECT run, measure, unnest(['99', '995', 'capital']) AS which, unnest([0.99, 0.995, level]) AS level
        FROM treaty_settings
    ) USING (run)
),
-- Expected shortfall is VaR plus the mean excess over it, which is right when losses tie.
measures AS (
    SELECT
        run, programme, mean, sd, years, measure, which, var, var_low, var_high, sparsity, tail,
        (list_sum(beyond) - len(beyond) * var) / years AS excess, var + excess / tail AS tvar,
        if(len(beyond) > 1,
            1.96 * sqrt(greatest(len(beyond) * (list_var_pop(beyond) + (list_avg(beyond) - var) ** 2) / years - excess ** 2, 0) / years) / tail,
            NULL) AS margin
    FROM tails
),
chosen_tails AS (
    SELECT
        run, programme, measure, tail, var, sparsity, any_value(var) FILTER (programme = 'gross') OVER book AS gross_var,
        any_value(sparsity) FILTER (programme = 'gross') OVER book AS gross_sparsity
    FROM measures WHERE which = 'capital' WINDOW book AS (PARTITION BY run)
),
-- A year's influence on relief is that on the gross risk measure, less that on the net one and on the mean recovery.
paired AS (
    SELECT
        run, programme,
        1.96 / sqrt(count(*)) * stddev_samp(-ceded::DOUBLE + if(measure = 'var',
            ((ceded + net)::DOUBLE > gross_var)::INTEGER * gross_sparsity - (net::DOUBLE > var)::INTEGER * sparsity,
            (greatest((ceded + net)::DOUBLE - gross_var, 0) - greatest(net::DOUBLE - var, 0)) / tail)) AS relief_margin
    FROM programme_year_closed JOIN chosen_tails USING (run, programme) GROUP BY run, programme
),
wide AS (
    SELECT
        run, programme, any_value(mean) AS mean, any_value(sd) AS sd, 1.96 * any_value(sd / sqrt(years)) AS margin,
        any_value({'var': var, 'low': var_low, 'high': var_high, 'tvar': tvar, 'margin': margin}) FILTER (which = '99') AS p99,
        any_value({'var': var, 'low': var_low, 'high': var_high, 'tvar': tvar, 'margin': margin}) FILTER (which = '995') AS p995,
        any_value(if(measure = 'var', [var, var_low, var_high], [tvar, tvar - margin, tvar + margin])) FILTER (which = 'capital') AS chosen
    FROM measures GROUP BY run, programme
)
SELECT
    run, programme, mean, sd, p99.var AS var_99, p99.tvar AS tvar_99, p995.var AS var_995, p995.tvar AS tvar_995,
    chosen[1] - mean AS capital,
    max(chosen[1] - mean) FILTER (programme = 'gross') OVER (PARTITION BY run) - (chosen[1] - mean) AS relief,
    1 - (chosen[1] - mean) / nullif(max(chosen[1] - mean) FILTER (programme = 'gross') OVER (PARTITION BY run), 0) AS relief_share,
    mean - margin AS mean_low, mean + margin AS mean_high,
    p99.low AS var_99_low, p99.high AS var_99_high, p99.tvar - p99.margin AS tvar_99_low, p99.tvar + p99.margin AS tvar_99_high,
    p995.low AS var_995_low, p995.high AS var_995_high,
    p995.tvar - p995.margin AS tvar_995_low, p995.tvar + p995.margin AS tvar_995_high,
    chosen[2] - mean AS capital_low, chosen[3] - mean AS capital_high,
    relief - relief_margin AS relief_low, relief + relief_margin AS relief_high
FROM wide JOIN paired USING (run, programme)

-- defines: tail_weights
-- A VaR is one year. A TVaR is the years beyond that, and as much of that one as fills the tail.
SELECT
    path, programme, which, measure, (place = rank)::INTEGER::DOUBLE AS of_var,
    if(place = rank, 1 - (years - rank) / years / (1 - level), 1 / years / (1 - level)) AS of_tvar, if(measure = 'var', of_var, of_tvar) AS of_measure
FROM (SELECT path, programme, row_number() OVER (PARTITION BY programme ORDER BY net, path) AS place FROM programme_year_closed)
JOIN (
    SELECT *, ceil(years * level - 1e-7) AS rank
    FROM (SELECT years, measure, unnest(['99', '995', 'capital']) AS which, unnest([0.99, 0.995, level]) AS level FROM treaty_settings)
) ON place >= rank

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
    path, programme, if(which = '99', of_var, 0) AS var_99, if(which = '99', of_tvar, 0) AS tvar_99, if(which = '995', of_var, 0) AS var_995,
    if(which = '995', of_tvar, 0) AS tvar_995, if(which = 'capital', of_measure, 0) AS capital, -capital AS relief
FROM tail_weights

-- explains: relief, _gross_capital
-- of: treaty_years.gross
SELECT path, each.programme, of_measure AS relief, of_measure AS _gross_capital
FROM tail_weights, (SELECT programme FROM treaty_summary) AS each WHERE tail_weights.programme = 'gross' AND which = 'capital'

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
