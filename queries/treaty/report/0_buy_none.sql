-- With capital charged at {charge}%, buying nothing costs least.
SELECT format('{:g}', 100 * any_value(capital_charge)) AS charge
FROM underwriting_result JOIN treaty_settings USING (run)
HAVING count(total_cost) > 1 AND min(rank) FILTER (programme = 'gross') = 1 AND NOT EXISTS (FROM search_candidates)
