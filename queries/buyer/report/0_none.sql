-- No option keeps the probability of ruin within {max_ruin_probability}. The safest is {option}, at {ruin_probability}.
-- behind: ruin_probability = from buyer_histories.ruin_year where option
SELECT max_ruin_probability, growth.option, ruin_probability
FROM buyer_growth AS growth JOIN buyer_settings USING (run) JOIN buyer_recommendation AS best USING (run)
WHERE best.option IS NULL
ORDER BY ruin_probability, growth.option
