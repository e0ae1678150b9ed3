-- Does herding narrow the spread of followers' prices for one risk?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without herding.
-- record: all
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('price_dispersion')
ORDER BY measure
