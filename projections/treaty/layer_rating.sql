-- Each layer's burning cost, by year and for all the years together, beside its fitted and exposure-rated costs. No
-- cost is discounted.
-- programme: The layer's programme.
-- treaty: The layer.
-- year: A year of the classes' `experience`; NULL for all the years together, each weighted by its volume.
-- claims: How many listed claims reach the layer, once they are put on level.
-- as_listed: What the layer would have paid on the claims as they are listed.
-- on_level: What the layer would have paid at the prices and the volume of `as_of_year`.
-- burning_cost: The on-level cost, with open claims developed and unreported claims added.
-- fitted_cost: The layer's expected recovery in this run.
-- exposure_cost: For a per-risk layer, the expected recovery from exposure rating on its classes' `exposure`.
-- credibility: The weight of the burning cost in the blend.
-- blended_cost: The burning cost of all the years, blended with the exposure-rated cost, or with the fitted cost if
--     there is no exposure-rated cost.
-- volume: The year's volume of business, relative to `as_of_year`. For all the years together it is the sum.
-- reported_share: The share of the year's claims that has been reported.
-- burning_cost_error: The standard error of the burning cost of all the years, assuming that the run's loss model is
--     right.
-- note: Why a cost is missing, or may mislead.
-- order: programme, treaty, year NULLS LAST
WITH wholes AS (
    SELECT
        run,
        programme,
        treaty,
        sum(claims)::BIGINT AS claims,
        sum(volume * as_listed) / sum(volume) AS as_listed,
        sum(volume * on_level) / sum(volume) AS on_level,
        sum(volume * developed) / sum(volume) AS developed,
        sum(volume) AS volume,
        sum(rated_layers.volume * reported_share) / sum(rated_layers.volume) AS reported_share,
        any_value(exposure_cost) AS exposure_cost,
        any_value(note) AS note
    FROM rated_layers
    GROUP BY run, programme, treaty
),
-- Buhlmann's credibility: the variance of the prior rate, over that variance plus the burning cost's sampling variance.
blends AS (
    SELECT
        run,
        programme,
        treaty,
        mean AS fitted_cost,
        coalesce(exposure_cost, fitted_cost) AS prior,
        sd / sqrt(volume * reported_share) AS error,
        (coalesce((scenario ->> 'prior_cv')::DOUBLE, 0.3) * prior) ** 2 AS of_prior,
        if(developed IS NULL, NULL, coalesce(of_prior / nullif(of_prior + error ** 2 * prior / nullif(fitted_cost, 0), 0), 0)) AS credibility,
        credibility * developed + (1 - credibility) * prior AS blended_cost
    FROM wholes JOIN treaty_recoveries USING (run, programme, treaty) JOIN eras USING (run)
)
SELECT
    run, programme, treaty, year, claims, as_listed, on_level, developed AS burning_cost, fitted_cost, exposure_cost, credibility, blended_cost,
    volume, reported_share, error AS burning_cost_error, note
FROM (FROM rated_layers WHERE year IS NOT NULL UNION ALL BY NAME FROM wholes)
JOIN blends USING (run, programme, treaty)
