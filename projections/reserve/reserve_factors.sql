-- The factors at the valuation.
-- class: The class.
-- development: Where the step starts, as the triangle counts. A tail's steps count on from its last column.
-- factor: What the step multiplies the amount to date by.
-- to_ultimate: The product of this factor and all the later ones.
-- developed_share: The part of the ultimate that has been paid at the start of the step.
-- basis: `triangle`, `given` or `tail`.
-- ratios: How many ratios count in the step.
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
