-- Growth a year, counting a ruined company as ending with ruin_equity:
-- behind: growth = from buyer_histories.growth where option
--   is the mean growth of these histories.
-- behind: * = from buyer_histories.ruin_year where option
SELECT option, ruin_probability, growth, growth_se, growth_ensemble
FROM buyer_growth
ORDER BY deductible NULLS LAST, option
