-- The balance sheet at the start, and its mean at each year's end.
-- chart: table
-- behind: provisions = mean of {view}.reserves where year
-- behind: own_funds = mean of {view}.{own_funds} where year
-- behind: * = mean of {view}.* where year
SELECT 0 AS year, investments::DOUBLE AS investments, recoverables::DOUBLE AS recoverables, (reserves + unearned_provision)::DOUBLE AS provisions,
    risk_margin::DOUBLE AS risk_margin, own_funds::DOUBLE AS own_funds,
    'opening_balance_sheet' AS _view, 'own_funds' AS _own_funds, NULL AS _year
FROM opening_balance_sheet
UNION ALL
SELECT year, avg(investments), avg(recoverables), avg(reserves), avg(risk_margin), avg(closing_own_funds),
    'company_years', 'closing_own_funds', year
FROM company_years GROUP BY year
ORDER BY year
