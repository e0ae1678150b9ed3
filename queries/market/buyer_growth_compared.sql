-- Do buyers who adapt their retention grow faster?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without a choice of retention.
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('buyer_growth')
ORDER BY measure
