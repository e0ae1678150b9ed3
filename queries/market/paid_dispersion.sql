-- Does syndication narrow the spread of prices that buyers pay on the same day for a unit of first-layer risk?
-- run: The run's name.
-- without: The paired run's name. It should be the same scenario, but with each lead taking all that it can.
-- record: all
WITH standard AS (
    SELECT
        avg(coalesce((terms ->> 'attritional_elf')::DOUBLE, attritional_elf)) AS attritional_elf,
        avg(coalesce((terms ->> 'cat_elf')::DOUBLE, cat_elf)) AS cat_elf
    FROM insurer_terms LEFT JOIN average_asset_rated USING (run) WHERE run = $run
),
paid AS (
    SELECT
        run, path, day, sum(premium)::DOUBLE / sum(share)
            / nullif(any_value(attritional_exposure * experience * attritional_elf + cat_exposure * cat_elf), 0) AS price
    FROM policy_bound
    JOIN (SELECT run, path, submission_id AS policy_id, experience FROM slip_opened) USING (run, path, policy_id), standard
    WHERE run IN ($run, $without) AND layer = 1
    GROUP BY run, path, day, policy_id
),
spreads AS (
    SELECT path, avg(cv) FILTER (run = $run) AS one, avg(cv) FILTER (run = $without) AS other
    FROM (SELECT run, path, stddev(price) / avg(price) AS cv FROM paid GROUP BY run, path, day)
    GROUP BY path HAVING one + other IS NOT NULL
)
SELECT paths, mean, mean_without, difference, difference - reach AS difference_low, difference + reach AS difference_high
FROM (
    SELECT
        count(*) AS paths, avg(one) AS mean, avg(other) AS mean_without, avg(one - other) AS difference,
        (1.96 + 2.37 / nullif(paths - 1, 0) + 3.3 / pow(nullif(paths - 1, 0), 2)) * stddev(one - other) / sqrt(paths) AS reach
    FROM spreads
)
