-- One end of Wilson's 95% interval of a probability, which holds for rare events too.
-- $chance: The share of the years in which it happened.
-- $years: How many years there are.
-- $side: -1 for the low end, and 1 for the high one.
-- $margin = NULL: A Sobol run's `scrambled_margin`, which narrows it. Scramblings may nearly agree by luck, so it gets a few years more.
$chance + ($side) * least(
    (($side) * 1.9208 * (1 - 2 * $chance) + 1.96 * sqrt($chance * (1 - $chance) * $years + 0.9604)) / ($years + 3.8416),
    sqrt(($margin) ** 2 + (3.8416 / $years) ** 2)
)
