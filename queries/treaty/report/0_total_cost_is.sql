-- Total cost is the net premium (including reinstatements, less commission), less expected recoveries{discounted}, plus {charge}% a year on the capital that is still needed at the {level}% {measure}.
-- paper: first
-- key: title
SELECT
    coalesce(format(' discounted at {:g}%', 100 * nullif((scenario ->> 'discount_rate')::DOUBLE, 0)), '') AS discounted,
    format('{:g}', 100 * coalesce((scenario ->> '$.search.cost_of_capital')::DOUBLE, capital_charge)) AS charge,
    format('{:g}', 100 * level) AS level,
    if(measure = 'var', 'VaR', 'TVaR') AS measure
FROM treaty_settings JOIN eras USING (run)
WHERE EXISTS (FROM treaty_terms) AND EXISTS (FROM underwriting_result WHERE total_cost IS NOT NULL)
