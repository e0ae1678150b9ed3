-- There are several classes, and no copula links them.
SELECT
    'The classes are independent, since no copula ties them, so the range of their total may be too narrow. In practice, '
        || 'inflation and legal changes move classes together. Add a copula under the key dependence.' AS caution
FROM runs
WHERE (SELECT count(*) FROM valued_classes) > 1 AND len(json_keys(scenario -> 'dependence')) = 0
