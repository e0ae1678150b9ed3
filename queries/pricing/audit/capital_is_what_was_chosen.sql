-- A class's capital is the components that the scenario chose, plus its share of any capital that is spread from
-- discontinued classes. That capital is spread in full or not at all.
-- needs: ComponentGiven CapitalSpread
WITH choices AS (
    SELECT
        coalesce(scenario ->> 'capital_horizon', (SELECT min(horizon) FROM component_given)) AS chosen_horizon,
        (scenario -> 'capital_components')::VARCHAR[] AS chosen,
        coalesce(scenario ->> 'discontinued_capital', 'excluded') <> 'excluded' AS spreads
    FROM eras
),
own AS (SELECT class_name, coalesce(sum(amount) FILTER (counted), 0) AS amount FROM component_given GROUP BY ALL)
SELECT path, seq, 'The ' || component || ' capital of ' || class_name || ' is not counted as was chosen.' AS detail
FROM component_given, choices
WHERE counted <> (horizon = chosen_horizon AND coalesce(list_contains(chosen, component), true))
UNION ALL
SELECT allocated.path, allocated.seq, 'The capital of ' || class_name || ' is not the sum of its components.'
FROM capital_allocated AS allocated JOIN own USING (class_name) LEFT JOIN capital_spread AS spread USING (class_name)
WHERE capital <> own.amount + coalesce(spread.amount, 0)
UNION ALL
SELECT min(path), min(seq), 'What was spread is not the capital of the discontinued classes.'
FROM (
    SELECT path, seq, amount FROM capital_spread
    UNION ALL SELECT path, seq, -amount FROM component_given, choices WHERE counted AND discontinued AND spreads
)
HAVING sum(amount) <> 0
