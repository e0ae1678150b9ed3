-- What `diff` compares over the whole run: the tail measures, and the cost of the capital relief.
SELECT programme || ' ' || name AS measure, value
FROM (
    SELECT programme, var_995, tvar_995, coalesce(of_result, capital) AS capital, expected_cost, cost_rate, total_cost
    FROM treaty_summary LEFT JOIN programme_costs USING (programme)
    LEFT JOIN (SELECT programme, capital AS of_result FROM underwriting_result WHERE (SELECT basis = 'result' FROM treaty_settings)) USING (programme)
) UNPIVOT (value FOR name IN (var_995, tvar_995, capital, expected_cost, cost_rate, total_cost))
ORDER BY measure
