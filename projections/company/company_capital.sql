-- A company's capital, which is the risk measure of the fall in own funds, before tax and dividends. By default it is
-- the VaR at 99.5%.
-- default: yes
-- horizon: `one_year`, with the reserves re-estimated at the year's end; or `ultimate`, with one year's business and
--     all the reserves run off.
-- capital: The capital, net of the expected profit; NULL if there are too few paths.
-- expected_profit: The mean rise in own funds.
-- own_funds: Own funds at the start.
-- solvency_ratio: Own funds over capital; NULL unless the capital is above 0.
-- ruin_probability: The share of the paths on which the fall exceeds the own funds.
-- economic_profit: Over one year, the expected profit less `capital.cost_of_capital` times the capital; NULL without that key.
-- order: horizon
-- one: horizon
WITH losses AS MATERIALIZED (SELECT run, path, horizon, loss FROM company_paths),
measures AS (
    SELECT *, if(measure = 'var', var, tvar) AS needed FROM {{ risk_measures(losses, [run, horizon], level, measure, company_settings) }}
),
ruins AS (
    SELECT run, horizon, own_funds, cost_of_capital, avg((loss > own_funds)::INTEGER) AS ruin_probability
    FROM losses JOIN company_settings USING (run)
    GROUP BY ALL
)
SELECT
    run,
    horizon,
    needed AS capital,
    if(measure = 'var', var_low, tvar_low) AS capital_low,
    if(measure = 'var', var_high, tvar_high) AS capital_high,
    -mean AS expected_profit,
    own_funds,
    own_funds / nullif(greatest(needed, 0), 0) AS solvency_ratio,
    ruin_probability,
    if(horizon = 'one_year', -mean - cost_of_capital * greatest(needed, 0 * needed), NULL) AS economic_profit
FROM measures JOIN ruins USING (run, horizon)
-- explains: capital
-- of: company_losses.loss
SELECT path, horizon, weight AS capital FROM capital_paths
-- explains: capital
-- when: grouped
-- So that each risk is measured from its mean, as in risk_capital.
SELECT horizon, class, risk, 'less its mean' AS item, -avg(loss) AS capital FROM company_losses GROUP BY ALL
UNION ALL
SELECT horizon, NULL, 'less the expected profit', 'less the expected profit', avg(loss) FROM company_paths GROUP BY ALL
-- explains: expected_profit
-- of: company_losses.loss
SELECT path, horizon, -1 / paths AS expected_profit FROM company_paths JOIN runs USING (run)
