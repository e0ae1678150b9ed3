-- The company has several classes, and no copula links them.
SELECT
    'No copula ties the classes together, so the capital may be too low. Add a copula under the key dependence.' AS caution
FROM runs
WHERE (SELECT count(*) FROM company_classes) > 1 AND len(json_keys(scenario -> 'dependence')) = 0
