-- The figures that `diff --steps` follows by default, in order.
SELECT figure, horizon
FROM (
    VALUES
        (1, 'company_capital.capital', 'one_year'),
        (2, 'company_capital.capital', 'ultimate'),
        (3, 'company_capital.solvency_ratio', 'one_year'),
        (4, 'company_capital.expected_profit', 'one_year')
) AS figures(place, figure, horizon)
ORDER BY place
