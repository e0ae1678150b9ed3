-- How much less capital some outcomes need than a baseline on the same paths, with a paired 95% interval.
-- Its columns are those of `by`, saved, saved_low, saved_high and own_margin, which is half the width of the interval
-- of the outcomes' own capital.
-- $outcomes: A row for each path, with its `path`, its `loss`, its `baseline_loss` and the columns of `by`.
-- $measures: What `risk_measures` gives for the outcomes, at one level.
-- $baseline: What `risk_measures` gives for the baseline.
-- $by = run: The columns that identify each set of outcomes.
-- $baseline_by = run: The columns of `by` that identify each baseline.
WITH _pairs AS (
    SELECT $by, scramblings, measure, level, var, sparsity, _var, _sparsity, _capital - capital AS saved
    FROM $measures
    JOIN (SELECT $baseline_by, var AS _var, sparsity AS _sparsity, capital AS _capital FROM $baseline) USING ($baseline_by)
),
-- A year's influence on capital is that on its risk measure, less that on its mean.
_influences AS (
    SELECT
        $by,
        path % scramblings AS scrambling,
        {{ influence(loss::DOUBLE) }} - loss::DOUBLE AS on_own,
        {{ influence(baseline_loss::DOUBLE, _var, _sparsity) }} - baseline_loss::DOUBLE AS on_baseline
    FROM $outcomes JOIN _pairs USING ($by)
),
_scramblings AS (
    SELECT $by, avg(on_baseline - on_own) AS gap, {{ margin(on_baseline - on_own) }} AS of_gap, avg(on_own) AS own, {{ margin(on_own) }} AS of_own
    FROM _influences GROUP BY $by, scrambling
)
SELECT $by, saved, saved - _margin AS saved_low, saved + _margin AS saved_high, own_margin
FROM (SELECT $by, {{ pooled_margin(gap, of_gap) }} AS _margin, {{ pooled_margin(own, of_own) }} AS own_margin FROM _scramblings GROUP BY $by)
JOIN _pairs USING ($by)
