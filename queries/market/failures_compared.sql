-- Does a mechanic, such as exposure limits, reduce failures?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without the mechanic.
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('insolvencies', 'claims_unpaid')
ORDER BY measure
