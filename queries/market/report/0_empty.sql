-- No business is written{when}.
SELECT if(bool_or(warmup), ' after the warm-up', '') AS "when" FROM year_stats HAVING sum(policies) FILTER (NOT warmup) = 0
