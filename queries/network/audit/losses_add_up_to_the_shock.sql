-- The firms' losses add up to the shock plus the default costs, to the cent.
SELECT path, min(seq) AS seq, 'In ' || structure || ', the firms lose ' || sum(equity - end_equity) || ' on a shock of ' || sum(shock) || '.' AS detail
FROM firm_period_closed
GROUP BY path, structure, day
HAVING sum(equity - end_equity) <> sum(shock + default_cost) OR sum(owed) <> sum(due)
