-- The burning cost by year, for at most four layers. The dashed line is the fitted cost.
-- chart: lines x=year y=cost colour=stage panel=layer y_rule=fitted_cost
-- needs: rated_layers
-- year: Year
-- cost: Cost (currency)
-- behind: * = from layer_rating where programme, treaty, year
SELECT
    programme || ': ' || treaty AS layer,
    year,
    unnest(['as listed', 'on level', 'developed']) AS stage,
    unnest([as_listed, on_level, burning_cost]) AS cost,
    fitted_cost,
    programme AS _programme,
    treaty AS _treaty
FROM (
    SELECT layer_rating.* FROM layer_rating, treaty_settings WHERE year IS NOT NULL
    QUALIFY dense_rank() OVER (ORDER BY programme <> baseline, programme, treaty) <= 4
    ORDER BY programme <> baseline, programme, treaty, year
)
