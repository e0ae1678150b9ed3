-- What `diff` compares over the whole run: the capital on each horizon, and each risk's one-year capital.
WITH figures AS (
    SELECT 1 AS place, horizon || ' capital' AS measure, capital AS value FROM company_capital
    UNION ALL
    SELECT 2, horizon || ' solvency_ratio', solvency_ratio FROM company_capital WHERE horizon = 'one_year'
    UNION ALL
    SELECT 2, 'economic_profit', economic_profit FROM company_capital WHERE economic_profit IS NOT NULL
    UNION ALL
    SELECT 3, risk || ' allocated', allocated FROM risk_capital WHERE horizon = 'one_year'
)
SELECT measure, value FROM figures ORDER BY place, measure
