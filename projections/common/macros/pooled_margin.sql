-- An aggregate over a run's scramblings that gives half the width of the 95% interval of a mean, under random or Sobol
-- sampling.
-- $mean: Each scrambling's mean.
-- $margin: What `margin` gives for each scrambling's years. It is used if there is only one scrambling, or if they all
--     agree.
coalesce(if(count($mean) > 1, {{ scrambled_margin($mean) }}, NULL), sqrt(avg(($margin) ** 2) / count($mean)))
