-- Each origin's reserve, with standard errors from the formulas and from the simulation.
-- class: The class.
-- origin: The origin, as the triangle names it.
-- development: Its latest known development.
-- latest: What it had paid by then.
-- to_ultimate: The product of the development factors that are still to come.
-- reserve: What is still to be paid.
-- ultimate: The latest amount plus the reserve.
-- standard_error: Mack's standard error of the reserve.
-- one_year_error: Merz and Wüthrich's standard error for the first year.
-- simulated_error: The standard deviation of its simulated payments.
-- simulated_one_year_error: The standard deviation of its simulated loss in the first year.
-- simulated_reserve: The mean of its simulated payments.
-- premium: Its premium, if one is given.
-- loss_ratio: The expected loss ratio, if Bornhuetter-Ferguson or Cape Cod sets its reserve.
-- place: Its place in the triangle, from 1.
-- order: class, place
WITH simulated AS (
    SELECT
        run,
        class_name AS class,
        origin,
        stddev_samp(paid::DOUBLE) AS simulated_error,
        stddev_samp(first_year_loss::DOUBLE) AS simulated_one_year_error,
        avg(paid) AS simulated_reserve
    FROM origin_run_off
    GROUP BY run, class_name, origin
)
SELECT
    run,
    class,
    origin,
    development,
    latest,
    to_ultimate,
    reserve,
    latest + reserve AS ultimate,
    standard_error,
    one_year_error,
    simulated_error,
    simulated_one_year_error,
    simulated_reserve,
    premium,
    loss_ratio,
    place
FROM valued_origins JOIN simulated USING (run, class, origin)
