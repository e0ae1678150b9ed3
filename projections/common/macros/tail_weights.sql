-- The weight of each path in a risk measure, for explaining that measure. A single path would be unrepresentative, so a
-- VaR uses the paths around it, with weights that add up to 1 and give exactly the VaR. A TVaR uses the paths beyond
-- the VaR, and as much of the VaR's own path as fills the tail.
-- Its columns are path, those of `by`, level, of_var, of_tvar and of_measure.
-- $outcomes: A row for each path, with its `loss` and the columns of `by`.
-- $by = run: The columns that identify each set of outcomes. They must include `run`.
-- $level = 0.995: The confidence level, or several, as for `risk_measures`.
-- $measure = 'var': Whether `of_measure` has the weights for 'var' or for 'tvar'.
-- $settings = runs: A row for each run. `level`, `measure` and `window` may read its columns.
-- $window = 0.25: The paths on each side of the VaR, as a share of those beyond it.
WITH _ranked AS (
    SELECT
        path,
        $by,
        loss::DOUBLE AS _loss,
        row_number() OVER (PARTITION BY $by ORDER BY loss, path) AS _place,
        count(*) OVER (PARTITION BY $by) AS _years
    FROM $outcomes
),
_levels AS (
    SELECT DISTINCT run, measure, level::DOUBLE AS level, _window
    FROM (SELECT run, $measure AS measure, $level AS level, $window AS _window FROM $settings)
),
_tails AS (
    SELECT
        *,
        {{ var_rank(_years, level) }} AS _rank,
        ceil(_window * _years * (1 - level) - 1e-7)::BIGINT AS _reach
    FROM _ranked JOIN _levels USING (run)
    WHERE _place >= _rank - _reach
),
_gaps AS (
    SELECT
        *,
        if(_place <= _rank + _reach, _loss - max(_loss) FILTER (_place = _rank) OVER (PARTITION BY $by, level), NULL) AS _gap
    FROM _tails
),
-- The paths below the VaR have one weight, and those above it another, so that the two sides balance.
_balanced AS (
    SELECT
        *,
        coalesce(-sum(_gap) FILTER (_gap < 0) OVER _own, 0) AS _below,
        coalesce(sum(_gap) FILTER (_gap > 0) OVER _own, 0) AS _above,
        CASE
            WHEN _gap < 0 THEN _above
            WHEN _gap > 0 THEN _below
            WHEN _gap = 0 THEN greatest((_above + _below) / 2, 1e-9)
            ELSE 0
        END AS _weight
    FROM _gaps
    WINDOW _own AS (PARTITION BY $by, level)
)
SELECT
    path,
    $by,
    level,
    _weight / sum(_weight) OVER (PARTITION BY $by, level) AS of_var,
    CASE
        WHEN _place = _rank THEN 1 - (_years - _rank) / _years / (1 - level)
        WHEN _place > _rank THEN 1 / _years / (1 - level)
        ELSE 0
    END AS of_tvar,
    if(measure = 'var', of_var, of_tvar) AS of_measure
FROM _balanced
