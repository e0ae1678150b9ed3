-- Solvency II's standard formula, as a cross-check on the model. It has a row only if every class has a `segment`.
-- module: `premium_and_reserve`.
-- capital: The module's capital, on the first year's net premium and the opening net reserves.
-- model_capital: The model's capital for premium and reserve risk together, over one year and measured from their mean.
-- premium: The net premium.
-- reserves: The net reserves, discounted.
WITH volumes AS (
    SELECT run, module_capital AS capital, sum(premium) AS premium, sum(reserve) AS reserves
    FROM standard_formula_segments
    GROUP BY ALL
),
losses AS (
    SELECT run, path, premium + reserve AS loss FROM year_attributed SEMI JOIN volumes USING (run) WHERE day < 360
),
measures AS (SELECT run, capital AS model_capital FROM {{ risk_measures(losses) }})
SELECT run, 'premium_and_reserve' AS module, capital, model_capital, premium, reserves
FROM volumes JOIN measures USING (run)
