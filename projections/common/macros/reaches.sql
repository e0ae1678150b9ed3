-- Whether some years are enough to have one beyond the VaR.
-- $years: How many there are.
-- $level: The confidence level.
($years) * (1 - ($level)) >= 1 - 1e-7
