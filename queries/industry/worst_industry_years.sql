-- Which ten years cost the industry the greatest share of its capital?
-- run: The run's name.
SELECT
    path,
    year,
    -profit::DOUBLE / nullif(capital::DOUBLE - profit + dividends - capital_raised - shortfall, 0) AS share_of_capital_lost,
    combined_ratio,
    catastrophe_claims,
    reserve_release,
    investment_income,
    failures
FROM industry_years
WHERE run = $run
ORDER BY share_of_capital_lost DESC NULLS LAST, path, year
LIMIT 10
