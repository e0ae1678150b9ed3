-- The parts that add up to the company's own funds at the end of the plan.
WITH totals AS (
    SELECT
        path,
        arg_min(opening_own_funds, day) AS opening,
        sum(tax) AS tax,
        sum(dividends) AS dividends,
        arg_max(closing_own_funds, day) AS closing
    FROM accounts_closed
    GROUP BY path
),
losses AS (
    SELECT path, [sum(premium), sum(catastrophe), sum(reserve), sum(credit), sum(market), sum(operational)] AS by_risk
    FROM year_attributed
    GROUP BY path
)
SELECT
    path,
    'company' AS subject,
    unnest(range(1, 11)) AS place,
    unnest([
        'opening_own_funds', 'premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational', 'tax', 'dividends',
        'closing_own_funds'
    ]) AS part,
    unnest([opening] || list_transform(by_risk, lambda loss: -loss) || [-tax, -dividends, closing]) AS amount
FROM totals JOIN losses USING (path)
