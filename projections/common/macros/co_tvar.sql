-- An aggregate that gives a part's mean loss in the tail of the whole. Years that tie with the VaR share the rest of
-- the tail equally.
-- $loss: The part's loss in a year.
-- $side: Above 0 if the whole is beyond its VaR in that year, and 0 if it equals its VaR.
-- $tail_years: How many years the tail has, which may be a fraction.
(coalesce(sum($loss) FILTER ($side > 0), 0) + ($tail_years - count_if($side > 0)) * avg($loss) FILTER ($side = 0)) / $tail_years
