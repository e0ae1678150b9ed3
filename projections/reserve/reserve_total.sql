-- The reserve and its risk measures for all the classes together.
-- horizon: `one_year`, with the reserves re-estimated at the year's end, or `ultimate`.
-- reserve: The sum of the classes' reserves.
-- simulated_error: The standard deviation of the total loss.
-- var: The value at risk of the total loss at the scenario's `level`; NULL if there are too few paths.
-- tvar: The mean of the losses beyond the value at risk.
-- capital: The value at risk less the mean.
-- order: horizon
-- one: horizon
WITH losses AS (
    SELECT run, path, unnest(['one_year', 'ultimate']) AS horizon, unnest([sum(one_year_loss), sum(ultimate_loss)]) AS loss
    FROM reserve_paths
    GROUP BY run, path
)
SELECT run, horizon, reserve, sd AS simulated_error, var, tvar, capital, capital_low, capital_high
FROM {{ risk_measures(losses, by := [run, horizon], level := level, settings := reserve_settings) }}
JOIN (SELECT run, sum(reserve) AS reserve FROM valued_origins GROUP BY run) USING (run)

-- defines: total_tail_weights
WITH losses AS (
    SELECT run, path, unnest(['one_year', 'ultimate']) AS horizon, unnest([sum(one_year_loss), sum(ultimate_loss)]) AS loss
    FROM reserve_paths
    GROUP BY run, path
)
SELECT path, class, horizon, of_var AS var, of_tvar AS tvar, of_var AS capital
FROM {{ tail_weights(losses, by := [run, horizon], level := level, settings := reserve_settings) }}, (SELECT class FROM valued_classes)

-- explains: var, tvar, capital
-- of: reserve_paths.one_year_loss
FROM total_tail_weights WHERE horizon = 'one_year'

-- explains: var, tvar, capital
-- of: reserve_paths.ultimate_loss
FROM total_tail_weights WHERE horizon = 'ultimate'

-- explains: capital
-- when: listed
SELECT horizon, 'less the mean' AS item, capital - var AS capital FROM reserve_total

-- explains: capital
-- when: grouped
-- of: reserve_paths.one_year_loss
SELECT path, class, 'one_year' AS horizon, -1 / paths AS capital FROM reserve_paths JOIN runs USING (run)

-- explains: capital
-- when: grouped
-- of: reserve_paths.ultimate_loss
SELECT path, class, 'ultimate' AS horizon, -1 / paths AS capital FROM reserve_paths JOIN runs USING (run)
