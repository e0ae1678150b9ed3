-- The fastest growth is with {option}: {growth} a year, with a chance of ruin of {ruin_probability}. Options that cannot be told apart from it: {tied_with}.
-- model: buyer
SELECT option, growth, ruin_probability, coalesce(tied_with, 'none') AS tied_with FROM buyer_recommendation JOIN buyer_growth USING (run, option)
