-- The balance sheet at the start, and its mean at each year's end.
-- chart: table
SELECT 0 AS year, investments::DOUBLE AS investments, recoverables::DOUBLE AS recoverables, (reserves + unearned_provision)::DOUBLE AS provisions,
    risk_margin::DOUBLE AS risk_margin, own_funds::DOUBLE AS own_funds
FROM opening_balance_sheet
UNION ALL
SELECT year, avg(investments), avg(recoverables), avg(reserves), avg(risk_margin), avg(closing_own_funds) FROM company_years GROUP BY year
ORDER BY year
