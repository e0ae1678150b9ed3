-- The loss ratio at which each class earns the target return.
-- class: The class.
-- capital: Its capital; NULL if another class holds it.
-- premium: Its planned premium; NULL if another class holds its capital.
-- capital_to_premium: Capital over premium.
-- target_combined_ratio: Claims and costs over premium, at the target return.
-- expense_ratio: Costs over premium: as given, or else those of its risks.
-- target_loss_ratio: The target combined ratio less the expense ratio; NULL without an expense ratio.
-- source_digest: The digest of the run that the capital came from, if it came from a run.
-- capital_class: The class that holds its capital.
-- order: class
SELECT
    run, class_name AS class, capital, premium, capital_to_premium, target_combined_ratio, expense_ratio,
    target_combined_ratio - expense_ratio AS target_loss_ratio, source_digest, capital_class
FROM (
    SELECT run, class_name, capital, premium, capital::DOUBLE / premium::DOUBLE AS capital_to_premium, source_digest, class_name AS capital_class
    FROM capital_allocated
    UNION ALL BY NAME
    SELECT run, class_name, capital_ratio AS capital_to_premium, capital_class FROM class_mapped
)
JOIN class_target_set USING (run, class_name)

-- explains: capital, premium
WITH parts AS (
    SELECT path, seq, class_name, replace(component, '_', ' ') AS item, amount FROM component_given WHERE counted AND NOT discontinued
    UNION ALL SELECT path, seq, class_name, 'discontinued classes', amount FROM capital_spread
)
SELECT path, seq, class_name AS class, item, amount AS capital, 0 AS premium FROM parts
UNION ALL
SELECT path, seq, class_name, NULL, capital - coalesce(amount, 0), premium
FROM capital_allocated LEFT JOIN (SELECT class_name, sum(amount) AS amount FROM parts GROUP BY class_name) USING (class_name)
