-- The risk margin, year by year. It has rows only if the scenario asks for one.
-- class: The class; NULL for all the classes together, if there are several.
-- year: The year after the valuation, from 1.
-- capital: The value at risk of the year's loss, less its mean; NULL if there are too few paths.
-- weight: The scenario's weight for the year.
-- cost: The cost of capital times the weighted capital, discounted from the year's end.
-- order: class, year
WITH asked AS (
    SELECT * FROM reserve_settings WHERE cost_of_capital IS NOT NULL
),
losses AS (
    SELECT run, path, class, false AS of_all, year, loss FROM run_off SEMI JOIN asked USING (run)
    UNION ALL
    SELECT run, path, '', true, year, sum(loss)
    FROM run_off SEMI JOIN (SELECT run FROM valued_classes SEMI JOIN asked USING (run) GROUP BY run HAVING count(*) > 1) USING (run)
    GROUP BY run, path, year
),
capitals AS (
    FROM {{ risk_measures(losses, by := [run, class, of_all, year], level := level, settings := asked) }}
)
SELECT
    run,
    if(of_all, NULL, class) AS class,
    year,
    capital,
    weights[least(year, len(weights))] AS weight,
    cost_of_capital * weight * if(capital < 0, 0, capital) / (1 + discount_rate) ** year AS cost
FROM capitals JOIN asked USING (run)
