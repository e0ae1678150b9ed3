-- Each firm's end equity, for `diff` to show who gains and who pays.
SELECT path, firm || if(structure = 'given', '', ' in ' || structure) AS party, arg_max(end_equity, day) AS amount
FROM firm_period_closed
GROUP BY path, structure, firm
