-- The paths that make up a company's capital, and the paths used to allocate it. Each column of weights adds up to 1.
-- paths: all
-- horizon: `one_year` or `ultimate`.
-- weight: The path's weight in the risk measure.
-- allocation_weight: The path's weight in the allocation. It equals `weight`, unless the scenario asks for another
--     allocation.
-- order: horizon, path
WITH weights AS (
    FROM {{ tail_weights(company_paths, [run, horizon], level, measure, company_settings, "window") }}
)
SELECT run, path, horizon, of_measure AS weight, if(allocation = 'co_tvar', of_tvar, of_var) AS allocation_weight
FROM weights JOIN (SELECT run, allocation FROM company_settings) USING (run)
WHERE weight > 0 OR allocation_weight > 0
