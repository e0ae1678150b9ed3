-- Do relationships keep a risk with the same lead?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without relationships.
-- record: all
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('lead_kept')
ORDER BY measure
