-- An aggregate over a run's scramblings, however it was sampled: half the width of the 95% interval of a mean.
-- $mean: Each one's own mean.
-- $margin: What `margin` gives for its years, which serves if it is the only one, or if they all agree.
coalesce(if(count($mean) > 1, {{ scrambled_margin($mean) }}, NULL), sqrt(avg(($margin) ** 2) / count($mean)))
