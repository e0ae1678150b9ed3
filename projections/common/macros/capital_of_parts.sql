-- Each part's capital by itself, and its share of a whole's, both from its mean. The shares add up to the whole.
-- Its columns are those of `by` and `parts`, stand_alone and allocated with _low and _high, share and mean.
-- $outcomes: A row for each path and part, with its `loss` and the columns of `by` and `parts`.
-- $weights: Rows of `path`, `allocation_weight` and the columns of `by`: the paths by which the whole is split.
-- $wholes: A row with the columns of `by`, `whole`, which is the capital from its mean, and `margin`, half its interval.
-- $by: The columns that tell one whole from another. `run` is among them.
-- $parts: Those that tell its parts apart.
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
