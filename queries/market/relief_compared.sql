-- How much does reinsurance take off each path's worst year, compared with another arrangement?
-- run: The run's name.
-- without: The paired run's name. It could be the same scenario without failing reinsurers, for example.
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('worst_year_relief')
ORDER BY measure
