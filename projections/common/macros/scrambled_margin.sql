-- An aggregate over the 16 scramblings of a Sobol run: half the width of the 95% interval of a mean, by Student's t.
-- It is NULL if they all agree, as they can by luck on a loss that is all or nothing. That of random years must then serve.
-- $mean: Each one's own mean. One that has no row counts as 0.
if(
    count($mean) < 16 OR max($mean) - min($mean) > 1e-9 * abs(max($mean)),
    2.131 * list_stddev_samp(list_resize(list($mean), 16, 0)) / sqrt(16),
    NULL
)
