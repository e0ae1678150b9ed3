-- Classes that are expected to recover more than they pay.
SELECT
    'The reserve is negative for ' || array_to_string(list(class ORDER BY class)[:5], ', ') || if(count(*) > 5, ' and others', '')
        || ', because development factors fall below 1. That is common for reported claims. For paid claims, check the triangle, or give your own factors.' AS caution
FROM valued_classes
WHERE method_reserve < 0
HAVING count(*) > 0
