-- What each programme saves a year against {against}, with 95% intervals.
-- chart: bars label=programme value=saving low=saving_low high=saving_high written=saving
-- paper: first
-- key: baseline
-- saving: Saving in total cost (currency)
-- behind: * = from underwriting_result.total_cost where programme
--   is the baseline's total cost less this programme's, which is explained here, or an end of the interval of that saving.
SELECT if(programme = 'gross', 'no reinsurance', programme) AS programme, if(against = 'gross', 'buying nothing', against) AS against, saving, saving_low, saving_high,
    compared.programme AS _programme
FROM programme_comparison AS compared
WHERE against_baseline AND compared.programme <> compared.against AND saving IS NOT NULL AND NOT EXISTS (FROM search_candidates)
ORDER BY saving DESC, programme
LIMIT 10
