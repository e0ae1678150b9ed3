-- By the end of year {year} the company is ruined on {ruin_probability} of the paths.
-- paper: first
-- behind: ruin_probability = from company_years where year, is_ruined=true
SELECT year, ruin_probability FROM solvency_outlook ORDER BY year DESC LIMIT 1
