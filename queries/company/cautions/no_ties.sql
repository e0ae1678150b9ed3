-- Several classes that no copula ties together.
SELECT
    'No copula ties the classes together, so the capital may be too low. Add a table under dependence.' AS caution
FROM runs
WHERE (SELECT count(*) FROM company_classes) > 1 AND len(json_keys(scenario -> 'dependence')) = 0
