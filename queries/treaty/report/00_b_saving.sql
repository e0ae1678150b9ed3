-- Measured on simulated years that were not used to choose it, {verdict} {amount} a year in total cost against {baseline} (95% interval {low} to {high}).
-- paper: first
-- headline: yes
-- needs: search_candidates
-- behind: * = from programme_search where rank=1
SELECT
    if(saving < 0, 'it adds', 'it saves') AS verdict, if(baseline = 'gross', 'buying nothing', baseline) AS baseline, round(abs(saving), 2) AS amount,
    round(if(saving < 0, -saving_high, saving_low), 2) AS low, round(if(saving < 0, -saving_low, saving_high), 2) AS high
FROM programme_search JOIN treaty_settings USING (run) WHERE rank = 1 AND programme <> treaty_settings.baseline
