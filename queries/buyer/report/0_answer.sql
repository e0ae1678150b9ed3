-- The option with the fastest growth is {option}, at {growth} a year, with a probability of ruin of {ruin_probability}.
-- behind: growth = from buyer_histories.growth where option
--   is the mean growth of these histories.
-- behind: ruin_probability = from buyer_histories.ruin_year where option
--   is the share of these histories that have a year of ruin.
SELECT option, growth, ruin_probability FROM buyer_recommendation JOIN buyer_growth USING (run, option) WHERE (SELECT min(ruin_probability) FROM buyer_growth) < 1
