-- An aggregate over the 16 scramblings of a Sobol run: half the width of the 95% interval of a mean, by Student's t.
-- $mean: Each one's own mean. One that has no row counts as 0.
2.131 * list_stddev_samp(list_resize(list($mean), 16, 0)) / sqrt(16)
