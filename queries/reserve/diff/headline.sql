-- The figures that `diff --steps` follows by default, in order: a class's reserve, then its discounted reserve and its
-- errors.
SELECT figure, class
FROM
    valued_classes,
    (
        SELECT
            unnest([1, 2, 3, 4]) AS place,
            unnest([
                'reserve_summary.reserve', 'reserve_summary.discounted_reserve', 'reserve_summary.simulated_error',
                'reserve_summary.simulated_one_year_error'
            ]) AS figure
    )
ORDER BY place, class
