-- Growth a year, counting a ruined company as ending with ruin_equity:
SELECT option, ruin_probability, growth, growth_se, growth_ensemble
FROM buyer_growth
ORDER BY deductible NULLS LAST, option
