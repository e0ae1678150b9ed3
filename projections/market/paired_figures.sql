-- Each figure of `path_figures` in one run, compared with another run path by path. Give the two runs the same seed.
-- without: The other run.
-- measure: The figure's name.
-- paths: The number of paths on which both runs have the figure.
-- mean: Its mean in this run.
-- mean_without: Its mean in the other run.
-- difference: `mean` less `mean_without`.
-- order: measure
-- in_summary: It lacks the measures `price_dispersion` and `lead_kept`.
SELECT
    run, "without", measure, paths, mean, mean_without, mean - mean_without AS difference,
    difference - reach AS difference_low, difference + reach AS difference_high
FROM (
    SELECT
        one.run, other.run AS "without", measure, count(*) AS paths, avg(one.value) AS mean, avg(other.value) AS mean_without,
        -- Student's t, to within 3% from 4 paths up.
        (1.96 + 2.37 / nullif(paths - 1, 0) + 3.3 / pow(nullif(paths - 1, 0), 2)) * stddev(one.value - other.value) / sqrt(paths) AS reach
    FROM path_figures AS one JOIN path_figures AS other USING (path, measure)
    WHERE one.run <> other.run AND isfinite(one.value) AND isfinite(other.value)
    GROUP BY one.run, other.run, measure
)
