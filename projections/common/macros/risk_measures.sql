-- The mean, VaR, TVaR and capital of any outcomes, with 95% intervals. Capital is the risk measure less the mean.
-- Its columns are those of `by`, years, scramblings, measure, level, sd, losing_years, and mean, var, tvar and capital with _low and _high.
-- $outcomes: A row for each path, with its `path`, its `loss` and the columns of `by`.
-- $by = run: The columns that identify each set of outcomes. They must include `run`.
-- $level = 0.995: The confidence level. Several, as in unnest([0.99, 0.995]), give a row each.
-- $measure = 'var': The risk measure for capital, 'var' or 'tvar'.
-- $settings = runs: A row for each run. `level` and `measure` may read its columns.
WITH _levels AS (
    SELECT DISTINCT run, measure, level::DOUBLE AS level FROM (SELECT run, $measure AS measure, $level AS level FROM $settings)
),
-- Counting by bands of size finds where the tail begins, so that only the tail is held and sorted.
_bands AS (
    SELECT
        $by,
        min(_loss) AS smallest,
        count(*) AS in_band,
        count_if(_loss > 0) AS losing,
        fsum(_loss) AS total,
        var_pop(_loss) AS spread
    FROM (SELECT $by, loss::DOUBLE AS _loss FROM $outcomes)
    GROUP BY $by, sign(_loss) * floor(20 * ln(1 + abs(_loss)))
),
_placed AS (
    SELECT
        *,
        sum(in_band) OVER (PARTITION BY $by) AS _years,
        fsum(total) OVER (PARTITION BY $by) / _years AS _mean,
        sum(in_band) OVER (PARTITION BY $by ORDER BY smallest DESC) - in_band AS above
    FROM _bands JOIN (SELECT run, min(level) AS lowest FROM _levels GROUP BY run) USING (run)
),
_moments AS (
    SELECT
        $by,
        any_value(_years)::BIGINT AS years,
        any_value(_mean) AS mean,
        sqrt(fsum(in_band * (spread + (total / in_band - _mean) ** 2)) / nullif(years - 1, 0)) AS sd,
        sum(losing)::BIGINT AS losing_years,
        min(smallest) FILTER (above <= (1 - lowest) * _years + sqrt(_years) + 3) AS _floor
    FROM _placed GROUP BY $by
),
_tails AS (
    SELECT * EXCLUDE (_floor), largest AS _largest
    FROM (
        SELECT $by, list_sort(list(loss::DOUBLE)) AS largest
        FROM $outcomes JOIN (SELECT $by, _floor FROM _moments) USING ($by)
        WHERE loss::DOUBLE >= _floor GROUP BY $by
    )
    JOIN _moments USING ($by)
    JOIN _levels USING (run)
),
_measures AS MATERIALIZED (FROM {{ tail_measures(_tails) }}),
-- A Sobol run's intervals come from the spread of its scramblings instead.
_scramblings AS (
    SELECT
        $by,
        level,
        years,
        sum(weight * _loss) AS mean,
        sum(weight * (_loss >= var)::INTEGER) AS reaching,
        sum(weight * (_loss > var)::INTEGER) AS passing,
        sum(weight * greatest(_loss - var, 0)) / (1 - level) AS excess
    FROM (SELECT $by, scrambling, weight, loss::DOUBLE AS _loss FROM {{ scrambled($outcomes) }})
    JOIN (SELECT $by, level, years, var FROM _measures) USING ($by)
    GROUP BY $by, level, years, scrambling
),
_spreads AS (
    SELECT
        $by,
        level,
        count(*) AS _scramblings,
        {{ scrambled_margin(mean) }} AS _between_means,
        {{ scrambled_margin(excess) }} AS _of_tvar,
        {{ scrambled_margin(excess - mean) }} AS _of_tvar_capital,
        {{ scrambled_reach(reaching, years) }} AS _down,
        {{ scrambled_reach(passing, years) }} AS _up
    FROM _scramblings GROUP BY $by, level
),
_bounds AS (
    SELECT
        *,
        _scramblings IS NOT NULL AS _is_sobol,
        coalesce(_between_means, 1.96 * sd / sqrt(years)) AS _of_mean,
        {{ var_rank(years, level) }} - (years - len(_largest)) AS _place,
        if(_place > _down AND var IS NOT NULL, _largest[_place - _down], NULL) AS _var_low,
        _largest[_place + _up] AS _var_high,
        if(tvar_low IS NULL, NULL, coalesce(_of_tvar, tvar - tvar_low)) AS _of_shortfall,
        if(tvar_low IS NULL, NULL, coalesce(_of_tvar_capital, _of_shortfall)) AS _of_capital
    FROM _measures LEFT JOIN _spreads USING ($by, level)
)
SELECT
    $by, years, coalesce(_scramblings, 1) AS scramblings, measure, level, sd, losing_years, sparsity, mean, var, tvar, capital,
    mean - _of_mean AS mean_low,
    mean + _of_mean AS mean_high,
    if(_is_sobol, _var_low, var_low) AS var_low,
    if(_is_sobol, _var_high, var_high) AS var_high,
    tvar - _of_shortfall AS tvar_low,
    tvar + _of_shortfall AS tvar_high,
    if(_is_sobol, capital - if(measure = 'var', sqrt((var - _var_low) ** 2 + _of_mean ** 2), _of_capital), capital_low) AS capital_low,
    if(_is_sobol, capital + if(measure = 'var', sqrt((_var_high - var) ** 2 + _of_mean ** 2), _of_capital), capital_high) AS capital_high
FROM _bounds
