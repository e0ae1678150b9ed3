-- Each class's capital by component, and whether each component counts. The `included` components add up to the class's
-- capital.
-- class: The class.
-- horizon: `one_year` or `ultimate`; NULL for capital that the class took on from discontinued classes.
-- component: The source of risk, or `discontinued_classes` for capital taken on from those classes.
-- amount: The capital.
-- status: `included`, `not chosen`, or for a discontinued class `spread` or `excluded`.
-- order: class, horizon, component
SELECT
    run, class_name AS class, horizon, component, amount,
    CASE
        WHEN NOT counted THEN 'not chosen' WHEN NOT discontinued THEN 'included'
        WHEN run IN (SELECT run FROM capital_spread) THEN 'spread' ELSE 'excluded'
    END AS status
FROM component_given
UNION ALL
SELECT run, class_name, NULL, 'discontinued_classes', amount, 'included' FROM capital_spread
