-- Rate on line by layer, for each height of tower.
-- chart: bars label=layer value=rate_on_line panel=tower
-- rate_on_line: Rate on line (%)
-- behind: rate_on_line = from layer_stats where tower, layer
SELECT
    if(tower = 1, 'One layer', tower || ' layers') AS tower, 'Layer ' || layer AS layer,
    sum(premium)::DOUBLE / nullif(sum(sum_insured), 0)::DOUBLE AS rate_on_line,
    layer_stats.tower AS _tower, layer_stats.layer AS _layer
FROM layer_stats
GROUP BY layer_stats.tower, layer_stats.layer
QUALIFY count(*) OVER () > 1
ORDER BY layer_stats.tower, layer_stats.layer DESC
