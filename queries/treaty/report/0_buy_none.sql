-- With capital charged at {charge}%, buying nothing costs least, at {without} a year. The next best is {programme}, at {total_cost}.
-- paper: first
-- behind: without = underwriting_result.total_cost where programme=gross
-- behind: * = underwriting_result.* where programme
SELECT format('{:g}', 100 * capital_charge) AS charge, without, programme, total_cost
FROM (SELECT *, any_value(total_cost) FILTER (programme = 'gross') OVER () AS without FROM underwriting_result) JOIN treaty_settings USING (run)
WHERE programme <> 'gross' AND total_cost IS NOT NULL AND NOT EXISTS (FROM search_candidates)
    AND (SELECT baseline = 'gross' FROM treaty_settings)
QUALIFY min(total_cost) OVER () >= without - 0.005
ORDER BY rank, programme
