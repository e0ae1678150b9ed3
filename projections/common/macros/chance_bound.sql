-- One end of Wilson's 95% interval of a probability, which holds for rare events too.
-- $chance: The share of the years in which the event happened.
-- $years: How many years there are.
-- $side: -1 for the low end, and 1 for the high one.
-- $margin = NULL: For a Sobol run, the `scrambled_margin`, which narrows the interval. Scramblings may nearly agree by
--     luck, so the margin is widened by a few years' worth of probability.
$chance + ($side) * least(
    (($side) * 1.9208 * (1 - 2 * $chance) + 1.96 * sqrt($chance * (1 - $chance) * $years + 0.9604)) / ($years + 3.8416),
    sqrt(($margin) ** 2 + (3.8416 / $years) ** 2)
)
