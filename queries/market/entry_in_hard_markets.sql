-- Does entry follow a hard market?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without entry.
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('entry_when_hard', 'entry_when_soft', 'mean_rate_on_line')
ORDER BY measure
