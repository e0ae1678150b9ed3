-- The paths that make up a risk measure, for its explanation. A VaR is one path. A TVaR is the paths beyond that,
-- and as much of that one as fills the tail. Its columns are path, those of `by`, level, of_var, of_tvar and of_measure.
-- $outcomes: A row for each path, with its `loss` and the columns of `by`.
-- $by = run: The columns that tell one set of outcomes from another. `run` is among them.
-- $level = 0.995: The confidence level, or several, as for `risk_measures`.
-- $measure = 'var': Which of the two `of_measure` is.
-- $settings = runs: A row for each run, whose columns `level` and `measure` may read.
WITH _ranked AS (
    SELECT path, $by, row_number() OVER (PARTITION BY $by ORDER BY loss, path) AS _place, count(*) OVER (PARTITION BY $by) AS _years
    FROM $outcomes
),
_tails AS (
    SELECT *, {{ var_rank(_years, level) }} AS _rank
    FROM _ranked
    JOIN (SELECT DISTINCT run, measure, level::DOUBLE AS level FROM (SELECT run, $measure AS measure, $level AS level FROM $settings)) USING (run)
    WHERE _place >= _rank
)
SELECT
    path,
    $by,
    level,
    (_place = _rank)::INTEGER::DOUBLE AS of_var,
    if(_place = _rank, 1 - (_years - _rank) / _years / (1 - level), 1 / _years / (1 - level)) AS of_tvar,
    if(measure = 'var', of_var, of_tvar) AS of_measure
FROM _tails
