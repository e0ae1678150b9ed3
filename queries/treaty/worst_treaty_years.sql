-- Which years were worst under a programme? Give the path and seq to `why`.
-- run: Optional. The run's name.
-- programme: Optional. The programme; `gross` by default.
-- top: Optional. How many to list; 10 by default.
SELECT run, path, seq, ceded + net AS gross, ceded, net, worst_event
FROM programme_year_closed SEMI JOIN treaty_settings USING (run)
WHERE run = coalesce($run, run) AND programme = coalesce($programme::VARCHAR, 'gross')
ORDER BY net DESC, run, path
LIMIT coalesce($top, 10)
