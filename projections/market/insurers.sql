-- Every insurer: when it entered, and whether it failed or withdrew.
-- insurer: The insurer's number.
-- kind: The name of its table in the scenario.
-- entry_year: The year at whose end it entered; NULL if it was there from the start.
-- initial_capital: The capital that it started with.
-- insolvency_year: The year in which it failed, if it did.
-- insolvency_seq: The event of its failure, for `why`.
-- withdrawal_year: The year at whose end it chose to withdraw, if it did.
-- order: path, insurer
WITH arrivals AS (
    SELECT run, path, insurer_id, kind, NULL AS entry_year, capital FROM insurer_founded
    UNION ALL
    SELECT run, path, insurer_id, kind, day // 360 + 1, capital FROM insurer_entered
)
SELECT
    run, path, insurer_id AS insurer, kind, entry_year, arrivals.capital AS initial_capital,
    failed.day // 360 + 1 AS insolvency_year, failed.seq AS insolvency_seq, withdrew.day // 360 + 1 AS withdrawal_year
FROM arrivals
LEFT JOIN insurer_insolvent AS failed USING (run, path, insurer_id)
LEFT JOIN insurer_withdrew AS withdrew USING (run, path, insurer_id)
