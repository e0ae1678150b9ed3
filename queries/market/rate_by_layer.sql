-- Does the rate on line fall with the layer's height?
-- run: The run's name.
-- without: Optional. Another run's name, such as one without towers.
-- record: all
-- unless: layer_year_closed
SELECT
    run, tower, layer, sum(policies)::BIGINT AS policies, sum(premium)::DOUBLE / sum(sum_insured)::DOUBLE AS rate_on_line,
    sum(panel_size * policies) / sum(policies) AS panel_size
FROM layer_stats
WHERE run IN ($run, $without)
GROUP BY run, tower, layer
ORDER BY run, tower, layer
