-- By the end of year {year} the company is ruined on {ruin_probability} of the paths.
-- paper: first
SELECT year, ruin_probability FROM solvency_outlook ORDER BY year DESC LIMIT 1
