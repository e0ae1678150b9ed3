-- Risk measures of each class's loss, on a stand-alone basis. The view `reserve_total` has the classes together.
-- class: The class.
-- horizon: `one_year`, with the reserve re-estimated at the year's end, or `ultimate`.
-- mean: The mean loss. It is near 0 if the reserve is the mean of the payments.
-- var: The value at risk at the scenario's `level`; NULL if there are too few paths.
-- tvar: The mean of the losses beyond the value at risk.
-- capital: The value at risk less the mean.
-- order: class, horizon
-- one: class, horizon
WITH losses AS (
    SELECT run, path, class, unnest(['one_year', 'ultimate']) AS horizon, unnest([one_year_loss, ultimate_loss]) AS loss
    FROM reserve_paths
)
SELECT run, class, horizon, mean, var, tvar, capital, capital_low, capital_high
FROM {{ risk_measures(losses, by := [run, class, horizon], level := level, settings := reserve_settings) }}

-- defines: reserve_tail_weights
WITH losses AS (
    SELECT run, path, class, unnest(['one_year', 'ultimate']) AS horizon, unnest([one_year_loss, ultimate_loss]) AS loss
    FROM reserve_paths
)
SELECT path, class, horizon, of_var AS var, of_tvar AS tvar, of_var AS capital
FROM {{ tail_weights(losses, by := [run, class, horizon], level := level, settings := reserve_settings) }}

-- explains: var, tvar, capital
-- of: reserve_paths.one_year_loss
FROM reserve_tail_weights WHERE horizon = 'one_year'

-- explains: var, tvar, capital
-- of: reserve_paths.ultimate_loss
FROM reserve_tail_weights WHERE horizon = 'ultimate'

-- explains: capital
-- when: listed
SELECT class, horizon, 'less the mean' AS item, -mean AS capital FROM reserve_capital

-- explains: capital
-- when: grouped
-- of: reserve_paths.one_year_loss
SELECT path, class, 'one_year' AS horizon, -1 / paths AS capital FROM reserve_paths JOIN runs USING (run)

-- explains: capital
-- when: grouped
-- of: reserve_paths.ultimate_loss
SELECT path, class, 'ultimate' AS horizon, -1 / paths AS capital FROM reserve_paths JOIN runs USING (run)
