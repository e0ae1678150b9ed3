-- Whether there are enough years for at least one to lie beyond the VaR.
-- $years: The number of years.
-- $level: The confidence level.
($years) * (1 - ($level)) >= 1 - 1e-7
