-- Growth a year, counting a ruined company as ending with ruin_equity:
-- behind: ruin_probability = from buyer_histories.ruin_year where option
-- behind: growth_se = from buyer_histories.growth where option
-- behind: * = near buyer_histories.growth where option
SELECT option, ruin_probability, growth, growth_se, growth_ensemble
FROM buyer_growth
ORDER BY deductible NULLS LAST, option
