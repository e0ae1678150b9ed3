-- Where the actual payments after `as_at` fall in the distribution of the simulated payments. Only the cells that the
-- triangle's table contains are counted.
-- class: The class. It has no row if its table has no cells after `as_at`.
-- reserve: What was expected to be paid in those cells. If the table is a full square, that is the reserve less any tail.
-- outcome: What was actually paid in those cells.
-- percentile: The fraction of the paths that paid less, plus half the fraction that paid the same.
-- simulated_error: The standard deviation of the simulated payments in those cells.
-- cells: How many cells are tested.
-- order: class
WITH outcomes AS (
    SELECT
        run,
        class,
        sum(reserve_tested)::DECIMAL(18, 2) AS reserve,
        sum(outcome)::DECIMAL(18, 2) AS outcome,
        sum(periods_tested)::BIGINT AS cells
    FROM valued_origins
    GROUP BY run, class
    HAVING cells > 0
),
simulated AS (
    SELECT run, path, class_name AS class, sum(paid_in_backtest) AS paid FROM origin_run_off GROUP BY ALL
)
SELECT
    run,
    class,
    reserve,
    outcome,
    avg(CASE WHEN paid < outcome THEN 1 WHEN paid = outcome THEN 0.5 ELSE 0 END) AS percentile,
    stddev_samp(paid::DOUBLE) AS simulated_error,
    cells
FROM outcomes JOIN simulated USING (run, class)
GROUP BY run, class, reserve, outcome, cells
