-- Several classes that nothing ties together.
SELECT
    'The classes are independent, since no copula ties them, so their total may be too narrow. Inflation and the law '
        || 'move classes together. Add a table under dependence.' AS caution
FROM runs
WHERE (SELECT count(*) FROM valued_classes) > 1 AND len(json_keys(scenario -> 'dependence')) = 0
