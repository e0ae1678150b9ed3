-- Each layer's undiscounted cost a year, by rating method.
-- chart: bars label=layer value=cost colour=method
-- needs: rated_layers
-- cost: Cost a year (currency)
-- behind: cost = from layer_rating where programme, treaty
SELECT * FROM (
    SELECT
        programme || ': ' || cover AS layer,
        unnest(['burning cost', 'fitted', 'blended', 'exposure-rated']) AS method,
        unnest([burning_cost, fitted_cost, blended_cost, exposure_cost]) AS cost,
        programme AS _programme,
        treaty AS _treaty
    FROM (
        SELECT programme, treaty, concat(treaty, ', ', cover) AS cover, burning_cost, fitted_cost, exposure_cost, blended_cost
        FROM layer_rating JOIN treaty_names USING (programme, treaty)
        WHERE year IS NULL AND coalesce(burning_cost, exposure_cost) IS NOT NULL
        ORDER BY programme, treaty
        LIMIT 12
    )
)
WHERE cost IS NOT NULL
