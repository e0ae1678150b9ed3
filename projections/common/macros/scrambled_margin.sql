-- An aggregate over the 16 scramblings of a Sobol run that gives half the width of the 95% interval of a mean, by
-- Student's t.
-- It is NULL if the scramblings all agree, as they can by luck on an all-or-nothing loss. The interval for independent
-- years must then be used.
-- $mean: Each scrambling's mean. A scrambling that has no row counts as 0.
if(
    count($mean) < 16 OR max($mean) - min($mean) > 1e-9 * abs(max($mean)),
    2.131 * list_stddev_samp(list_resize(list($mean), 16, 0)) / sqrt(16),
    NULL
)
