-- The best option, and the values of `ruin_equity` at which another option would be best. These can be solved for
-- because growth is linear in the logarithm of `ruin_equity`.
-- option: The option with the fastest growth; NULL if every option exceeds `max_ruin_probability`.
-- tied_with: The options that are within sampling error of the best.
-- ruin_equity: The scenario's `ruin_equity`.
-- flips_above: The higher `ruin_equity` at which the recommendation changes, if there is one below the starting
--     capital.
-- option_above: The option recommended above that value.
-- flips_below: The lower `ruin_equity` at which the recommendation changes, if there is one.
-- option_below: The option recommended below that value.
WITH ranking AS (SELECT * FROM buyer_ranking),
flips AS (
    SELECT
        run, other.option, other.ruin_probability > best.ruin_probability AS riskier,
        ruin_equity::DOUBLE * exp(least(
            years * (best.growth - other.growth) / nullif(other.ruin_probability - best.ruin_probability, 0), 600)) AS flip, capital
    FROM ranking AS best JOIN ranking AS other USING (run) JOIN buyer_settings USING (run)
    WHERE best.rank = 1 AND other.rank > 1 AND other.ruin_probability <> best.ruin_probability
)
SELECT run, option, tied_with, ruin_equity, flips_above, option_above, flips_below, option_below
FROM buyer_settings
LEFT JOIN (
    SELECT run, any_value(option) FILTER (rank = 1) AS option, string_agg(option, ', ' ORDER BY rank) FILTER (tied_with_best) AS tied_with
    FROM ranking GROUP BY run
) USING (run)
LEFT JOIN (SELECT run, min(flip) AS flips_above, arg_min(option, flip) AS option_above FROM flips WHERE riskier AND flip < capital GROUP BY run) USING (run)
LEFT JOIN (SELECT run, max(flip) AS flips_below, arg_max(option, flip) AS option_below FROM flips WHERE NOT riskier GROUP BY run) USING (run)
