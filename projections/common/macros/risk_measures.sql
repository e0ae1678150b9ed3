-- The mean, VaR, TVaR and capital of any outcomes, with 95% intervals. Capital is the risk measure less the mean.
-- Its columns are those of `by`, years, measure, level, sd, losing_years, and mean, var, tvar and capital with _low and _high.
-- $outcomes: A row for each path, with its `loss` and the columns of `by`.
-- $by = run: The columns that tell one set of outcomes from another. `run` is among them.
-- $level = 0.995: The confidence level. Several, as in unnest([0.99, 0.995]), give a row each.
-- $measure = 'var': What capital is measured by: 'var' or 'tvar'.
-- $settings = runs: A row for each run, whose columns `level` and `measure` may read.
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
    SELECT * EXCLUDE (_floor), mean - 1.96 * sd / sqrt(years) AS mean_low, mean + 1.96 * sd / sqrt(years) AS mean_high
    FROM (
        SELECT $by, list_sort(list(loss::DOUBLE)) AS largest
        FROM $outcomes JOIN (SELECT $by, _floor FROM _moments) USING ($by)
        WHERE loss::DOUBLE >= _floor GROUP BY $by
    )
    JOIN _moments USING ($by)
    JOIN _levels USING (run)
)
FROM {{ tail_measures(_tails) }}
