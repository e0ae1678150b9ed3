-- Of the programmes, {programme} has the lowest total cost, {total_cost} a year against {without} without reinsurance. It reduces the capital needed for the underwriting result by {relief}, for an expected cost of {expected_cost}.
-- paper: first
-- behind: without = underwriting_result.total_cost where programme=gross
-- behind: * = underwriting_result.* where programme
SELECT programme, total_cost, without, relief, expected_cost
FROM (SELECT *, any_value(total_cost) FILTER (programme = 'gross') OVER () AS without FROM underwriting_result)
WHERE programme <> 'gross' AND total_cost IS NOT NULL AND rank = 1 AND total_cost < without - 0.005 AND NOT EXISTS (FROM search_candidates)
    AND (SELECT baseline = 'gross' FROM treaty_settings)
ORDER BY rank, programme
