-- The option with the fastest growth is {option}, at {growth} a year, with a probability of ruin of {ruin_probability}.
-- behind: growth = from buyer_histories.counted_equity where option by item
-- behind: ruin_probability = from buyer_histories.ruin_year where option
SELECT option, growth, ruin_probability FROM buyer_recommendation JOIN buyer_growth USING (run, option) WHERE (SELECT min(ruin_probability) FROM buyer_growth) < 1
