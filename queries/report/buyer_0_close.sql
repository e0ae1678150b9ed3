-- It cannot be told apart from {tied_with}.
-- model: buyer
SELECT tied_with FROM buyer_recommendation
