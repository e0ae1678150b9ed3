-- At its target combined ratio, each class earns the target return on its capital.
SELECT class.path, class.seq, 'The target of ' || class_name || ' does not earn the target return.' AS detail
FROM (
    SELECT path, seq, class_name, capital::DOUBLE / premium::DOUBLE AS capital_ratio FROM capital_allocated
    UNION ALL
    SELECT mapped.path, mapped.seq, mapped.class_name, holder.capital::DOUBLE / holder.premium::DOUBLE
    FROM class_mapped AS mapped LEFT JOIN capital_allocated AS holder ON holder.class_name = capital_class
) AS class
LEFT JOIN class_target_set USING (path, class_name)
CROSS JOIN eras
LEFT JOIN (
    SELECT each.key AS class_name, (each.value ->> 'reinsurance_cost_ratio')::DOUBLE AS cost_ratio
    FROM eras, json_each(scenario, '$.classes') AS each WHERE (scenario ->> 'reinsurance_basis') = 'net'
) USING (class_name)
WHERE (
    abs(1 - target_combined_ratio - coalesce(cost_ratio, 0)
        - (scenario ->> 'target_return_on_capital')::DOUBLE * capital_ratio) < 1e-9
) IS NOT TRUE
