-- Each year of the run-off: what is expected at the valuation, beside what was simulated.
-- class: The class.
-- year: The year after the valuation, from 1.
-- expected: The expected payments. They add up to the reserve.
-- discounted: The expected payments, discounted to the valuation.
-- closing_reserve: The reserve that is expected to be left at the year's end.
-- one_year_error: Merz and Wüthrich's standard error of the year's loss. The squares of these errors add up to the
--     square of Mack's error.
-- simulated_paid: The mean of the year's simulated payments.
-- simulated_paid_error: The standard deviation of the year's simulated payments.
-- simulated_one_year_error: The standard deviation of the year's simulated loss.
-- order: class, year
WITH expected AS (
    SELECT
        run,
        class,
        year,
        sum(amount)::DECIMAL(18, 2) AS expected,
        fsum(amount::DOUBLE / (1 + discount_rate) ** years_away) AS discounted
    FROM valued_payments JOIN reserve_settings USING (run)
    GROUP BY run, class, year
),
simulated AS (
    SELECT
        run,
        class,
        year,
        avg(paid) AS simulated_paid,
        stddev_samp(paid::DOUBLE) AS simulated_paid_error,
        stddev_samp(loss::DOUBLE) AS simulated_one_year_error
    FROM run_off
    GROUP BY run, class, year
)
SELECT
    run,
    class,
    year,
    expected,
    discounted,
    (sum(expected) OVER (PARTITION BY run, class ORDER BY year DESC) - expected)::DECIMAL(18, 2) AS closing_reserve,
    one_year_error,
    simulated_paid,
    simulated_paid_error,
    simulated_one_year_error
FROM expected JOIN valued_years USING (run, class, year) JOIN simulated USING (run, class, year)

-- explains: expected, discounted
SELECT
    class,
    year,
    origin,
    'origin ' || origin AS item,
    amount AS expected,
    amount::DOUBLE / (1 + discount_rate) ** years_away AS discounted
FROM valued_payments JOIN reserve_settings USING (run)
