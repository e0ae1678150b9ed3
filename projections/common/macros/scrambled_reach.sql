-- An aggregate over the scramblings of a Sobol run: how many ranks lie between a quantile and one end of its interval.
-- This is Woodruff's method: the doubt about a quantile is that about the share of the years which pass it.
-- $share: The share of each one's years that pass the whole run's quantile.
-- $years: How many years the run has.
greatest(ceil(any_value($years) * {{ scrambled_margin($share) }} - 1e-7), 1)::BIGINT
