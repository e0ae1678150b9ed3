-- One end of Wilson's 95% interval of a probability, which holds for rare events too.
-- $chance: The share of the years in which it happened.
-- $years: How many years there are.
-- $side: -1 for the low end, and 1 for the high one.
($chance * $years + 1.9208 + ($side) * 1.96 * sqrt($chance * (1 - $chance) * $years + 0.9604)) / ($years + 3.8416)
