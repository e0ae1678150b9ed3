-- The options from best to worst, and whether each differs from the best by more than sampling error.
-- option: The insurance option.
-- rank: 1 for the fastest growth among the allowed options; NULL if the probability of ruin is above
--     `max_ruin_probability`.
-- growth: Its time-average growth rate.
-- ruin_probability: Its probability of ruin.
-- growth_behind: The best option's growth less this option's.
-- growth_behind_se: The standard error of that gap, from the paired histories.
-- tied_with_best: Whether that gap is within 1.96 standard errors.
-- order: rank, growth DESC
WITH ranked AS (
    SELECT
        run, option, avg(growth) AS mean, count(ruin_year) / count(*) AS ruin_probability,
        ruin_probability <= max_ruin_probability AS allowed,
        if(allowed, row_number() OVER (PARTITION BY run, allowed ORDER BY round(mean, 12) DESC, option), NULL) AS rank
    FROM buyer_histories JOIN buyer_settings USING (run) GROUP BY run, option, max_ruin_probability
),
gaps AS (
    SELECT run, own.option, avg(best.growth - own.growth) AS growth_behind, stddev_samp(best.growth - own.growth) / sqrt(count(*)) AS growth_behind_se
    FROM buyer_histories AS own
    JOIN (SELECT * FROM buyer_histories SEMI JOIN (SELECT * FROM ranked WHERE rank = 1) USING (run, option)) AS best USING (run, path)
    GROUP BY run, own.option
)
SELECT
    run, option, rank, mean AS growth, ruin_probability, growth_behind, growth_behind_se,
    coalesce(rank > 1 AND coalesce(growth_behind <= 1.96 * growth_behind_se, true), false) AS tied_with_best
FROM ranked LEFT JOIN gaps USING (run, option)
