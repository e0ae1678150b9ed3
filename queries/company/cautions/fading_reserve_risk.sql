-- Reserve risk fades over the years of the plan, although the reserves remain.
WITH risks AS (SELECT day // 360 + 1 AS year, stddev_pop(reserve) AS deviation FROM year_attributed GROUP BY ALL),
reserves AS (
    SELECT day // 360 + 2 AS year, avg(reserves - recoverables) AS held FROM accounts_closed GROUP BY ALL
    UNION ALL
    SELECT 1, reserves - recoverables FROM opening_balance_sheet
),
volatilities AS (
    SELECT arg_min(deviation / held, year) AS at_first, arg_max(deviation / held, year) AS at_last, max(year) AS last_year
    FROM risks JOIN reserves USING (year)
    WHERE held > 0
)
SELECT
    format(
        'The volatility of the reserves falls from {:.0f}% in year 1 to {:.0f}% in year {}, because the cost of new claims is known '
            || 'at once. So the probabilities of breach and ruin in later years are too low. Give the long-tailed classes a reserve_volatility.',
        100 * at_first, 100 * at_last, last_year
    ) AS caution
FROM volatilities, runs
WHERE at_last < 0.7 * at_first AND at_first > 0.02 AND len(json_extract(scenario, '$.classes.*.reserve_volatility')) = 0
    AND EXISTS (FROM company_classes WHERE len(paid_to_date) > 1)
