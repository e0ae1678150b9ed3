-- The influence function of a risk measure: what one year adds to its sampling error. It is used beside the columns
-- that `risk_measures` gives.
-- $loss: The year's loss.
-- $var = var: The VaR.
-- $sparsity = sparsity: How fast the VaR rises with its level.
if(measure = 'var', ($loss > $var)::INTEGER * $sparsity, greatest($loss - $var, 0) / (1 - level))
