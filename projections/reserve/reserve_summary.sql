-- Each class's reserve, with the formulas' errors beside the simulation's.
-- default: yes
-- class: The class.
-- reserve: What is still to be paid: the method's estimate, or the booked reserve.
-- standard_error: Mack's error of that.
-- one_year_error: Merz and Wüthrich's error for the first year.
-- simulated_error: The standard deviation of all the simulated payments. A calibrated one is wider than Mack's.
-- simulated_one_year_error: That of the first year's loss, after reserving again.
-- simulated_reserve: The mean of the simulated payments.
-- latest: What had been paid at the valuation.
-- ultimate: That, plus the reserve.
-- discounted_reserve: The expected payments, discounted to the valuation.
-- risk_margin: The cost of the class's own capital until all is paid; NULL unless it is asked for.
-- method_reserve: The method's estimate, even if another reserve is booked.
-- odp_scale: A movement's variance over its mean, in the over-dispersed Poisson model.
-- as_at: The period at whose end it is valued; NULL if the origins are only numbered.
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
