-- Cross-checks of the simulation against a second method (the witness):
-- behind: simulated = {figure} where horizon
-- behind: witness = {view}
SELECT 'Premium and reserve risk' AS figure, model_capital AS simulated, capital::DOUBLE AS witness, 'standard formula' AS method,
    'standard_formula' AS _view, 'standard_formula' AS _figure, NULL AS _horizon
FROM standard_formula
UNION ALL
SELECT DISTINCT 'One-year capital', company_capital.capital, capital_proxy.capital::DOUBLE, 'pilot for the proxy', 'capital_proxy',
    'company_capital.capital', horizon
FROM company_capital JOIN capital_proxy USING (run) SEMI JOIN (FROM runs WHERE origin = 'run') USING (run)
WHERE horizon = 'one_year' AND company_capital.capital IS NOT NULL
ORDER BY figure DESC
