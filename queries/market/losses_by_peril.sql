-- How many losses and how much damage does each peril cause in an average year?
-- run: Optional. The run's name.
-- record: all
SELECT
    run, peril, count(*) / years AS losses_a_year, sum(ground_up_loss) / years AS damage_a_year,
    max(ground_up_loss) AS largest_loss
FROM insured_loss JOIN (SELECT run, count(*) AS years FROM year_end GROUP BY run) USING (run)
WHERE run = coalesce($run, run)
GROUP BY run, peril, years
ORDER BY run, peril
