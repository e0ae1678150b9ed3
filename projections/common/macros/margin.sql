-- An aggregate that gives half the width of the 95% interval of a mean over independent years.
-- $value: Each year's value. For a paired difference, the difference in that year.
1.96 * stddev_samp($value) / sqrt(count(*))
