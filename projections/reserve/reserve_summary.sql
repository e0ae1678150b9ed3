-- Each class's reserve, with standard errors from the formulas and from the simulation.
-- default: yes
-- class: The class.
-- reserve: What is still to be paid: the method's estimate, or the booked reserve.
-- standard_error: Mack's standard error of the reserve.
-- one_year_error: Merz and Wüthrich's standard error for the first year.
-- simulated_error: The standard deviation of the total simulated payments. With the calibrated range it is larger than
--     Mack's error.
-- simulated_one_year_error: The standard deviation of the first year's simulated loss, with the reserve re-estimated at
--     the year's end.
-- simulated_reserve: The mean of the simulated payments.
-- latest: What had been paid at the valuation.
-- ultimate: `latest` plus the reserve.
-- discounted_reserve: The expected payments, discounted to the valuation.
-- risk_margin: The cost of holding the class's stand-alone capital until all is paid; NULL unless the scenario asks for
--     it.
-- method_reserve: The method's estimate, even if another reserve is booked.
-- odp_scale: The scale parameter of the over-dispersed Poisson model: an incremental amount's variance over its mean.
-- as_at: The period at whose end the reserve is valued; NULL if the origins are only numbered.
-- order: class
WITH origins AS (
    SELECT run, class, sum(reserve)::DECIMAL(18, 2) AS reserve, sum(latest)::DECIMAL(18, 2) AS latest
    FROM valued_origins
    GROUP BY run, class
),
discounted AS (
    SELECT run, class, round(fsum(amount::DOUBLE / (1 + discount_rate) ** years_away), 2) AS discounted_reserve
    FROM valued_payments JOIN reserve_settings USING (run)
    GROUP BY run, class
),
simulated AS (
    SELECT
        run,
        class,
        stddev_samp(paid::DOUBLE) AS simulated_error,
        stddev_samp(one_year_loss::DOUBLE) AS simulated_one_year_error,
        avg(paid) AS simulated_reserve
    FROM reserve_paths
    GROUP BY run, class
),
margins AS (
    SELECT run, class, sum(cost) AS risk_margin FROM reserve_risk_margin GROUP BY run, class
)
SELECT
    run,
    class,
    reserve,
    standard_error,
    one_year_error,
    simulated_error,
    simulated_one_year_error,
    simulated_reserve,
    latest,
    latest + reserve AS ultimate,
    coalesce(discounted_reserve, 0) AS discounted_reserve,
    risk_margin,
    method_reserve,
    odp_scale,
    as_at
FROM valued_classes
JOIN origins USING (run, class)
JOIN (SELECT run, class, one_year_error FROM valued_years WHERE year = 1) USING (run, class)
JOIN simulated USING (run, class)
LEFT JOIN discounted USING (run, class)
LEFT JOIN margins USING (run, class)

-- explains: reserve, latest, ultimate
SELECT class, origin, 'origin ' || origin AS item, reserve, latest, latest + reserve AS ultimate FROM valued_origins

-- explains: discounted_reserve
SELECT class, origin, year, 'origin ' || origin AS item, amount::DOUBLE / (1 + discount_rate) ** years_away AS discounted_reserve
FROM valued_payments JOIN reserve_settings USING (run)
