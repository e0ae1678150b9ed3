-- The 95% intervals that the run gives for its figures in overall.sql.
WITH of_losses AS (
    SELECT programme, unnest(['var_995', 'tvar_995', 'capital']) AS name,
        unnest([var_995_low, tvar_995_low, capital_low]) AS low, unnest([var_995_high, tvar_995_high, capital_high]) AS high
    FROM treaty_summary
),
of_results AS (
    SELECT programme, 'capital' AS name, capital_low AS low, capital_high AS high
    FROM underwriting_result
    WHERE (SELECT basis = 'result' FROM treaty_settings)
)
SELECT programme || ' ' || name AS measure, low::DOUBLE AS low, high::DOUBLE AS high
FROM (FROM of_losses ANTI JOIN of_results USING (programme, name) UNION ALL FROM of_results)
