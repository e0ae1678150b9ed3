-- The parts that add up to the market's closing capital.
-- model: market
WITH totals AS (
    SELECT
        path, sum(opening) FILTER (year = 1) AS opening_capital, sum(premium) AS premium, -sum(expenses) AS expenses,
        -sum(claims_paid) AS claims, sum(other) AS entry, sum(closing) FILTER (is_last) AS closing_capital
    FROM (SELECT *, year = max(year) OVER (PARTITION BY path) AS is_last FROM capital)
    GROUP BY path
)
SELECT
    path, '' AS subject, unnest([1, 2, 3, 4, 5, 6]) AS place,
    unnest(['opening_capital', 'premium', 'expenses', 'claims', 'entry', 'closing_capital']) AS part,
    unnest([opening_capital, premium, expenses, claims, entry, closing_capital]) AS amount
FROM totals
