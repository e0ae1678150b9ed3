-- Solvency at each year's end, with capital estimated by the proxy:
-- behind: own_funds = from company_years.closing_own_funds where year by item
-- behind: median_ratio = near company_years.solvency_ratio where year
-- behind: * = from company_years where year
SELECT year, own_funds, capital, median_ratio, breach_probability, ruin_probability FROM solvency_outlook ORDER BY year
