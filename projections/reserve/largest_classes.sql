-- The six classes with the largest reserves. A report draws a chart for each of them.
-- class: The class.
SELECT run, class
FROM valued_classes
QUALIFY row_number() OVER (PARTITION BY run ORDER BY abs(method_reserve) DESC, class) <= 6
