-- The programmes, by total cost (expected cost, plus a charge on the capital needed for the underwriting result):
-- behind: result_capital = underwriting_result.capital where programme
-- behind: * = underwriting_result.* where programme
SELECT programme, expected_cost, capital AS result_capital, relief, relief_low, relief_high, total_cost
FROM underwriting_result
QUALIFY count(total_cost) OVER () > 1
ORDER BY rank, programme
