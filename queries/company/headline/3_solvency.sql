-- Solvency at each year's end, with capital estimated by the proxy:
-- behind: own_funds = mean of company_years.closing_own_funds where year by item
-- behind: capital = mean of company_years.capital where year
-- behind: median_ratio = near company_years.solvency_ratio where year
-- behind: breach_probability = from company_years.solvency_ratio where year
--   is the share of these rows whose own funds are below their capital. Put the smallest ratio first to see them.
-- behind: ruin_probability = from company_years where year, is_ruined=true
--   is the number of these rows, divided by the number of paths.
SELECT year, own_funds, capital, median_ratio, breach_probability, ruin_probability FROM solvency_outlook ORDER BY year
