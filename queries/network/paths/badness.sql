-- the equity that all firms lose, in the first structure
SELECT path, sum(equity - end_equity) AS badness
FROM firm_period_closed
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY path
