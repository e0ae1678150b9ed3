-- What parameter uncertainty adds to the gross loss, compared with the same years with every parameter at its estimate.
-- It is empty without `uncertainty`.
-- mean: The mean gross loss.
-- mean_at_estimates: The mean with every parameter at its estimate.
-- capital: The scenario's risk measure less the mean.
-- capital_at_estimates: The capital with every parameter at its estimate.
-- added_capital: The difference between the two capitals. Its interval is paired on the same years.
WITH years AS (
    SELECT run, path, net, net - added AS at_estimates
    FROM programme_year_closed JOIN (SELECT run, path, sum(added) AS added FROM uncertainty_measured GROUP BY run, path) USING (run, path)
    WHERE programme = 'gross'
),
losses AS (SELECT run, path, unnest([true, false]) AS is_drawn, unnest([net, at_estimates]) AS loss FROM years),
measures AS (FROM {{ risk_measures(losses, [run, is_drawn], level, measure, treaty_settings) }}),
drawn AS (FROM measures WHERE is_drawn),
fixed AS (FROM measures WHERE NOT is_drawn),
pairs AS (SELECT run, path, at_estimates AS loss, net AS baseline_loss FROM years)
SELECT
    run, drawn.mean, fixed.mean AS mean_at_estimates, drawn.capital, fixed.capital AS capital_at_estimates,
    saved AS added_capital, saved_low AS added_capital_low, saved_high AS added_capital_high
FROM drawn JOIN fixed USING (run) JOIN {{ capital_saved(pairs, fixed, drawn) }} USING (run)
