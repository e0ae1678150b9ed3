-- How much damage did insureds bear themselves, because it was not insured or their insurer could not pay?
-- run: Optional. The run's name.
SELECT
    run, year, avg(ground_up_loss) AS mean_damage, avg(ground_up_loss - claims) AS mean_uninsured,
    avg(claims_unpaid - coalesce(paid, 0)) AS mean_unpaid,
    sum(ground_up_loss - claims + claims_unpaid - coalesce(paid, 0))::DOUBLE / nullif(sum(ground_up_loss), 0)::DOUBLE AS gap_share
FROM year_stats LEFT JOIN central_fund USING (run, path, year)
WHERE run = coalesce($run, run)
GROUP BY run, year
ORDER BY run, year
