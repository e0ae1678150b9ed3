-- All the classes together.
-- horizon: `one_year`, after reserving again, or `ultimate`.
-- reserve: The sum of the classes' reserves.
-- simulated_error: The standard deviation of the total loss.
-- var: The total loss at the scenario's `level`; NULL if the paths are too few.
-- tvar: The mean of the losses beyond that.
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
SELECT path, class, horizon, of_var AS var, of_tvar AS tvar
FROM {{ tail_weights(losses, by := [run, horizon], level := level, settings := reserve_settings) }}, (SELECT class FROM valued_classes)

-- explains: var, tvar
-- of: reserve_paths.one_year_loss
FROM total_tail_weights WHERE horizon = 'one_year'

-- explains: var, tvar
-- of: reserve_paths.ultimate_loss
FROM total_tail_weights WHERE horizon = 'ultimate'
