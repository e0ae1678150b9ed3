-- Within sampling error, that option cannot be told apart from {tied_with}.
SELECT tied_with FROM buyer_recommendation WHERE (SELECT min(ruin_probability) FROM buyer_growth) < 1
