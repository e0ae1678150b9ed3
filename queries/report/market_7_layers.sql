-- Rate by layer.
-- model: market
-- chart: bars label=layer value=rate_on_line colour=line
-- rate_on_line: Rate on line (%)
SELECT 'Layer ' || layer AS layer, line, sum(premium)::DOUBLE / nullif(sum(sum_insured), 0)::DOUBLE AS rate_on_line
FROM layer_stats
GROUP BY layer_stats.layer, line
ORDER BY layer_stats.layer DESC, line
