-- Against {against}, {programme} {verdict} {amount} a year in total cost, with a 95% interval of {low} to {high}.
-- paper: first
-- headline: yes
-- key: baseline
-- behind: * = from programme_comparison where against
SELECT
    against,
    if(saving < 0, 'the next best, ' || programme || ',', programme) AS programme,
    if(saving < 0, 'adds', 'saves') AS verdict,
    round(abs(saving), 2) AS amount,
    round(if(saving < 0, -saving_high, saving_low), 2) AS low,
    round(if(saving < 0, -saving_low, saving_high), 2) AS high
FROM programme_comparison AS compared
WHERE against_baseline AND against <> 'gross' AND compared.programme NOT IN ('gross', against) AND NOT EXISTS (FROM search_candidates)
ORDER BY rank, compared.programme
