-- What each programme saves in total cost a year, against the baseline, with a paired 95% interval:
-- key: baseline
-- behind: * = from underwriting_result.total_cost where programme
--   is the baseline's total cost less this programme's, which is explained here, or an end of the interval of that saving.
SELECT programme, against, saving, saving_low AS low, saving_high AS high
FROM programme_comparison ANTI JOIN search_candidates USING (programme)
WHERE against_baseline AND programme <> against AND saving IS NOT NULL
ORDER BY saving DESC, programme
