-- An aggregate over the scramblings of a Sobol run that gives the number of ranks between a quantile and one end of its
-- interval.
-- This is Woodruff's method, which takes a quantile's interval from the interval of the share of years that exceed it.
-- $share: The share of each scrambling's years that exceed the whole run's quantile.
-- $years: How many years the run has.
greatest(ceil(any_value($years) * {{ scrambled_margin($share) }} - 1e-7), 1)::BIGINT
