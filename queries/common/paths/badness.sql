-- their number of events, since this model has no measure of a bad path
SELECT path, count(*) AS badness FROM events GROUP BY path
