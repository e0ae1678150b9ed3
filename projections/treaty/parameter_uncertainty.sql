-- What uncertain parameters add to the gross loss, against the same years at the estimates. Empty without `uncertainty`.
-- mean: The mean.
-- mean_at_estimates: The same with every parameter at its estimate.
-- capital: The scenario's risk measure less the mean.
-- capital_at_estimates: The same with every parameter at its estimate.
-- added_capital: Their difference, with a paired interval.
WITH losses AS (
    SELECT run, path, unnest([true, false]) AS is_drawn, unnest([net, net - added])::DOUBLE AS loss
    FROM programme_year_closed JOIN (SELECT run, path, sum(added) AS added FROM uncertainty_measured GROUP BY run, path) USING (run, path)
    WHERE programme = 'gross'
),
tails AS (
    SELECT
        run, is_drawn, mean, measure, 1 - level AS tail, ceil(years * level - 1e-7)::BIGINT AS place,
        ceil(1.96 * sqrt(years * level * tail))::BIGINT AS reach, if(years * tail >= 1 - 1e-7, sorted[place], NULL) AS var,
        if(place > reach, (sorted[place + reach] - sorted[place - reach]) * years / (2 * reach), NULL) AS sparsity,
        var - mean + if(measure = 'var', 0, (coalesce(list_sum(sorted[place + 1:]), 0) - (years - place) * var) / years / tail) AS capital
    FROM (SELECT run, is_drawn, favg(loss) AS mean, list_sort(list(loss)) AS sorted FROM losses GROUP BY run, is_drawn)
    JOIN treaty_settings USING (run)
),
margins AS (
    SELECT run, if(count(influence) = count(*), 1.96 * stddev_samp(influence) / sqrt(count(*)), NULL) AS margin
    FROM (
        SELECT run, if(count(own) = 2, sum(if(is_drawn, own, -own)), NULL) AS influence
        FROM (
            SELECT run, path, is_drawn, if(measure = 'var', (loss > var)::INTEGER * sparsity, greatest(loss - var, 0) / tail) - loss AS own
            FROM losses JOIN tails USING (run, is_drawn)
        )
        GROUP BY run, path
    )
    GROUP BY run
)
SELECT
    run, drawn.mean, fixed.mean AS mean_at_estimates, drawn.capital, fixed.capital AS capital_at_estimates,
    drawn.capital - fixed.capital AS added_capital, added_capital - margin AS added_capital_low, added_capital + margin AS added_capital_high
FROM (SELECT * FROM tails WHERE is_drawn) AS drawn JOIN (SELECT * FROM tails WHERE NOT is_drawn) AS fixed USING (run) JOIN margins USING (run)
