-- The classes that a report draws one by one: the six with the largest reserves.
-- class: The class.
SELECT run, class
FROM valued_classes
QUALIFY row_number() OVER (PARTITION BY run ORDER BY abs(method_reserve) DESC, class) <= 6
