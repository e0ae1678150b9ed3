-- The development factors at the valuation.
-- class: The class.
-- development: The development at which the step starts, numbered as in the triangle. The steps of a tail continue from
--     the triangle's last column.
-- factor: The age-to-age factor, which multiplies the cumulative amount.
-- to_ultimate: The product of this factor and all the later ones.
-- developed_share: The share of the ultimate that has been paid at the start of the step.
-- basis: `triangle`, `given` or `tail`.
-- ratios: How many age-to-age ratios are used for the step.
-- sigma: Mack's sigma.
-- factor_error: The factor's standard error.
-- order: class, development
SELECT
    run,
    class,
    development,
    factor,
    to_ultimate,
    1 / nullif(to_ultimate, 0) AS developed_share,
    basis,
    ratios,
    sigma,
    factor_error
FROM valued_steps
