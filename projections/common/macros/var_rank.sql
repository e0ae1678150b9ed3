-- The place of the VaR among some years, from the smallest loss. It is the lower quantile.
-- $years: How many there are.
-- $level: The confidence level.
ceil(($years) * ($level) - 1e-7)::BIGINT
