-- Where what was really paid after `as_at` falls among the simulated payments. Only the cells that the table shows count.
-- class: The class. One whose table shows nothing later has no row.
-- reserve: What was expected to be paid in those cells. If the table is a full square, that is the reserve less any tail.
-- outcome: What was paid in them.
-- percentile: The fraction of the paths that paid less, with half of those that paid the same.
-- simulated_error: The standard deviation of the simulated payments in those cells.
-- cells: How many periods of origins are tested.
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
