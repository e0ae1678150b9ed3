-- What `diff` compares over the whole run: the tails, and what relief costs.
SELECT programme || ' ' || name AS measure, value
FROM (
    SELECT programme, var_995, tvar_995, capital, expected_cost, cost_rate, total_cost
    FROM treaty_summary LEFT JOIN programme_costs USING (programme)
) UNPIVOT (value FOR name IN (var_995, tvar_995, capital, expected_cost, cost_rate, total_cost))
ORDER BY measure
