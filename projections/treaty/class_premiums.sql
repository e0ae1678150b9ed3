-- Each class's premium and expenses for a year.
-- class: The class.
-- premium: Its gross premium, if given.
-- expenses: Its expenses; 0 if none are given.
-- order: class
SELECT
    run, class.key AS class, (class.value ->> 'premium')::DECIMAL(18, 2) AS premium,
    coalesce((class.value ->> 'expenses')::DECIMAL(18, 2), 0)
        + coalesce((premium * (class.value ->> 'expense_ratio')::DOUBLE)::DECIMAL(18, 2), 0) AS expenses
FROM eras SEMI JOIN (SELECT run FROM runs WHERE model = 'treaty' OR 'treaty' IN bases) USING (run),
    json_each(scenario, '$.classes') AS class
