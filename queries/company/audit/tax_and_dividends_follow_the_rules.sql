-- Tax is charged only on cumulative profit above its previous peak, and dividends are what the scenario allows.
WITH totals AS (
    SELECT
        *,
        closing_own_funds::DECIMAL(38, 2) + dividends AS before_dividends,
        before_dividends - opening_own_funds AS after_tax,
        sum(after_tax + tax) OVER (PARTITION BY path ORDER BY day) AS to_date
    FROM accounts_closed
),
taxable AS (
    SELECT
        *,
        greatest(to_date - greatest(max(to_date) OVER earlier, 0), 0) AS taxed
    FROM totals
    WINDOW earlier AS (PARTITION BY path ORDER BY day ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
rules AS (
    SELECT
        first_day,
        last_day,
        (scenario ->> '$.company.tax_rate')::DOUBLE AS tax_rate,
        (scenario ->> '$.company.dividends.above_solvency_ratio')::DOUBLE AS ratio,
        (scenario ->> '$.company.dividends.share_of_profit')::DOUBLE AS share
    FROM eras
),
due AS (
    SELECT
        *,
        if(
            ratio IS NULL AND share IS NULL,
            0,
            greatest(least(before_dividends, before_dividends - ratio * greatest(capital, 0), share * after_tax), 0)
        ) AS allowed,
        0.0051 + 1e-14 * (abs(before_dividends) + abs(after_tax)) AS rounding
    FROM taxable JOIN rules ON day BETWEEN first_day AND last_day
)
SELECT path, seq, 'The tax or the dividends of year ' || (day // 360 + 1) || ' are not those of the scenario.' AS detail
FROM due
WHERE (abs(tax - tax_rate * taxed) <= rounding AND abs(dividends - allowed) <= rounding) IS NOT true
