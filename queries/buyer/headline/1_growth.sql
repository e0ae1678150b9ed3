-- Growth a year, with a ruined history ending at the ruin equity:
SELECT option, ruin_probability, growth, growth_se, growth_ensemble
FROM buyer_growth
ORDER BY deductible NULLS LAST, option
