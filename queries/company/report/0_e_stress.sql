-- The fork costs {added_loss} in year {year}, and takes the median solvency ratio, before dividends, from {solvency_ratio_before} to {solvency_ratio}. {rarity}
-- paper: first
-- headline: yes
-- behind: * = from stress_solvency where year
SELECT
    year,
    added_loss,
    solvency_ratio_before,
    solvency_ratio,
    if(
        return_period IS NULL,
        format('Without the stress, none of the {:,} paths falls so far below the mean.', paths),
        format('Without the stress, a result so far below the mean comes about 1 year in {:,}.', round(return_period)::BIGINT)
    ) AS rarity
FROM stress_rarity JOIN stress_solvency USING (run, year) JOIN runs USING (run)
WHERE risk = 'all'
ORDER BY added_loss DESC
LIMIT 1
