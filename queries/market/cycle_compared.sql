-- Does a mechanic, such as the Central Fund or reinsurance, damp or deepen the cycle?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario without the mechanic.
SELECT * EXCLUDE (run, "without") FROM paired_figures
WHERE run = $run AND "without" = $without AND measure IN ('avt_sd', 'avt_persistence', 'rate_cv', 'combined_ratio_sd')
ORDER BY measure
