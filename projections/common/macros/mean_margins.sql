-- Means over the years, under random or Sobol sampling. Its columns are those of `by`, mean and margin, which is half
-- the width of the 95% interval.
-- $outcomes: A row for each path, with its `value` and the columns of `by`.
-- $by = run: The columns that identify each set of outcomes. They must include `run`.
SELECT $by, sum(_total) / sum(_years) AS mean, {{ pooled_margin(_total / _years, _margin) }} AS margin
FROM (
    SELECT $by, count(*) AS _years, sum(value)::DOUBLE AS _total, {{ margin(value::DOUBLE) }} AS _margin
    FROM $outcomes JOIN (SELECT run, scramblings FROM {{ scramblings() }}) USING (run) GROUP BY $by, path % scramblings
)
GROUP BY $by
