-- Each part's stand-alone capital and its allocated capital, both measured from its mean. The allocations add up to the
-- whole.
-- Its columns are those of `by` and `parts`, stand_alone and allocated with _low and _high, share and mean.
-- $outcomes: A row for each path and part, with its `loss` and the columns of `by` and `parts`.
-- $weights: The paths used for the allocation, as rows of `path`, `allocation_weight` and the columns of `by`.
-- $wholes: A row for each whole, with the columns of `by`, its capital measured from its mean as `whole`, and half the
--     width of that capital's interval as `margin`.
-- $by: The columns that identify each whole. They must include `run`.
-- $parts: The columns that identify each part.
-- $settings: A row for each run, with its `level` and `measure`.
WITH _alone AS (FROM {{ risk_measures($outcomes, [$by, $parts], level, measure, $settings) }}),
_in_the_tail AS (
    SELECT
        $by,
        $parts,
        fsum(allocation_weight * loss) AS in_the_tail,
        greatest(fsum(allocation_weight * loss::DOUBLE ** 2) - in_the_tail ** 2, 0) * fsum(allocation_weight ** 2) AS variance
    FROM $outcomes JOIN $weights USING ($by, path)
    GROUP BY $by, $parts
),
_scaled AS (
    SELECT
        *,
        sum(in_the_tail - mean) OVER (PARTITION BY $by) AS unscaled,
        if(abs(unscaled) < 0.005, 1 + 0 * whole, whole / unscaled) AS scale
    FROM _alone JOIN _in_the_tail USING ($by, $parts) JOIN $wholes USING ($by)
)
SELECT
    $by,
    $parts,
    capital AS stand_alone,
    capital_low AS stand_alone_low,
    capital_high AS stand_alone_high,
    scale * (in_the_tail - mean) AS allocated,
    if(abs(whole) < 0.005, NULL, allocated / whole) AS share,
    -- The error of its mean over those paths, and its share of the error of the whole.
    allocated - sqrt(1.96 ** 2 * scale ** 2 * variance + (coalesce(share, 0) * margin) ** 2) AS allocated_low,
    2 * allocated - allocated_low AS allocated_high,
    mean
FROM _scaled
