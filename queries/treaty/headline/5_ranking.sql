-- The underwriting result, by total cost (expected cost, and a charge on the capital that the result needs):
SELECT programme, expected_cost, capital AS result_capital, relief, relief_low, relief_high, total_cost
FROM underwriting_result
QUALIFY count(total_cost) OVER () > 1
ORDER BY rank, programme
