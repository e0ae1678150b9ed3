-- Growth and ruin under each insurance option. Growth rates are logarithmic and annual.
-- default: yes
-- option: The insurance option.
-- deductible: The deductible in the first year; NULL if uninsured.
-- first_premium: The mean premium at the start.
-- ruin_probability: The share of histories that end in ruin.
-- growth: The time-average growth rate, as a mean over the histories. A ruined history counts as ending at
--     `ruin_equity`.
-- growth_se: The standard error of `growth`.
-- growth_survivors: The mean growth rate of the histories that are not ruined.
-- growth_median: The median growth rate.
-- growth_ensemble: The growth rate of the mean equity (the ensemble average).
-- lift: Growth, less the growth without insurance.
-- lift_se: The standard error of the lift, from the paired histories.
-- lift_flips_at: The `ruin_equity` at which the lift would change sign; NULL if no value below the starting capital
--     would do that.
-- order: deductible NULLS LAST, option
-- one: option
SELECT
    run, own.option, any_value(own.deductible) AS deductible, round(avg(own.first_premium), 2)::DECIMAL(18, 2) AS first_premium,
    count(own.ruin_year) / count(*) AS ruin_probability, avg(own.growth) AS growth,
    stddev_samp(own.growth) / sqrt(count(*)) AS growth_se, avg(own.growth) FILTER (own.ruin_year IS NULL) AS growth_survivors,
    median(own.growth) AS growth_median, ln(avg(own.counted_equity) / capital::DOUBLE) / years AS growth_ensemble,
    avg(own.growth - bare.growth) AS lift, stddev_samp(own.growth - bare.growth) / sqrt(count(*)) AS lift_se,
    -- The lift is linear in the logarithm of ruin_equity.
    nullif(least(ruin_equity::DOUBLE * exp(least(
        years * lift * count(*) / nullif(count(bare.ruin_year) - count(own.ruin_year), 0), 600
    )), capital::DOUBLE), capital::DOUBLE) AS lift_flips_at
FROM buyer_histories AS own
JOIN (SELECT run, path, growth, ruin_year FROM buyer_histories WHERE option = 'uninsured') AS bare USING (run, path)
JOIN buyer_settings USING (run)
GROUP BY run, own.option, capital, years, ruin_equity

-- explains: first_premium
SELECT option, 'the mean premium' AS item, 'buyer_histories.first_premium' AS see, first_premium FROM buyer_growth
