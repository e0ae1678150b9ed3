-- their gross loss
SELECT path, sum(net) AS badness FROM programme_year_closed WHERE programme = 'gross' GROUP BY path
