-- Each layer's undiscounted cost a year, by rating method:
-- needs: rated_layers
-- behind: * = from layer_rating where programme, treaty
SELECT programme, treaty, burning_cost AS burning, fitted_cost AS fitted, exposure_cost AS exposure, round(credibility, 2) AS credibility, blended_cost AS blended
FROM layer_rating WHERE year IS NULL AND coalesce(burning_cost, exposure_cost) IS NOT NULL
ORDER BY programme, treaty
