-- The rank of the VaR among the years, counting from the smallest loss. The VaR is the lower quantile.
-- $years: The number of years.
-- $level: The confidence level.
ceil(($years) * ($level) - 1e-7)::BIGINT
