-- Layers whose simulated cost is further from their burning cost than sampling error explains, and layers that could
-- not be rated.
-- needs: rated_layers
SELECT
    'These layers cost much more or less in the run than their developed burning cost: '
        || array_to_string(list(format('{}.{} {:,.0f} against {:,.0f}', programme, treaty, fitted_cost, burning_cost) ORDER BY programme, treaty)[:4], '; ')
        || '. Technical premiums are based on the simulated cost, so check the fit. See the view layer_rating.' AS caution
FROM layer_rating
WHERE year IS NULL AND abs(fitted_cost - burning_cost) > greatest(2.5 * burning_cost_error, 0.1 * fitted_cost)
HAVING count(*) > 0
UNION ALL
SELECT 'In layer_rating, for ' || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || ': ' || note
FROM layer_rating WHERE year IS NULL AND note IS NOT NULL GROUP BY note
