-- Solvency at each year's end, with capital estimated by the proxy:
SELECT year, own_funds, capital, median_ratio, breach_probability, ruin_probability FROM solvency_outlook ORDER BY year
