-- Pooling[, on the first path]: how much a pool's yearly loss varies, by the number of insureds in it.
-- chart: lines x=insureds y=variation colour=losses log=x
-- regenerated: SELECT first_path AS path FROM runs
-- insureds: Insureds in the pool
-- variation: Standard deviation over mean (%)
-- behind: variation = from insured_loss where path
--   is calculated from these losses, added up by year for each pool of insureds.
WITH first_path AS (SELECT first_path AS path FROM runs),
members AS (
    SELECT insured_id, row_number() OVER (ORDER BY insured_id) - 1 AS place, count(*) OVER () AS members
    FROM (SELECT DISTINCT insured_id FROM coverage_requested SEMI JOIN first_path USING (path))
),
-- The insureds are dealt into the pools in turn, so the pools' sizes differ by one at most. Amounts are per insured.
sizes AS (
    SELECT DISTINCT least(1 << power, members) AS pools, round(members / pools, 1) AS insureds FROM range(24) AS powers(power), members
),
yearly AS (
    SELECT
        if(storm.seq IS NULL, 'attritional', 'catastrophe') AS losses,
        insureds,
        pools,
        place % pools AS pool,
        loss.day // 360 AS year,
        sum(ground_up_loss)::DOUBLE / any_value(ceil((members - place % pools) / pools)) AS amount
    FROM insured_loss AS loss
    SEMI JOIN first_path USING (path)
    LEFT JOIN loss_event AS storm ON (storm.path, storm.seq) = (loss.path, loss.cause)
    JOIN members USING (insured_id)
    CROSS JOIN sizes
    GROUP BY ALL
),
-- A year without a loss has no row, so the moments come from sums.
moments AS (
    SELECT
        losses,
        insureds,
        pools,
        sum(amount) / years AS mean,
        greatest(sum(amount * amount) - years * mean * mean, 0) / (years - 1) AS variance
    FROM yearly, (SELECT count(*) AS years FROM year_end SEMI JOIN first_path USING (path))
    WHERE years >= 3
    GROUP BY losses, insureds, pools, pool, years
)
SELECT losses, insureds, sqrt(sum(variance) / pools) / nullif(sum(mean) / pools, 0) AS variation, (FROM first_path) AS _path
FROM moments
GROUP BY losses, insureds, pools
ORDER BY losses, insureds
