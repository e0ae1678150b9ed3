-- The underwriting result, by total cost (expected cost, and a charge on the capital still needed):
SELECT programme, expected_cost, capital, relief, relief_low, relief_high, total_cost
FROM underwriting_result
QUALIFY count(total_cost) OVER () > 1
ORDER BY rank, programme
