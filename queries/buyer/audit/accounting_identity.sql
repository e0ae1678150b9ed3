-- Each year's balance sheet follows from the previous one and the year's flows. Revenue, collateral and tax follow the
-- scenario's rules.
-- record: all
WITH rules AS (
    SELECT
        first_day, last_day, (company ->> 'accounting') = 'strict' AS strict, (company ->> 'tax_rate')::DOUBLE AS tax_rate,
        (company ->> 'earnings_retention')::DOUBLE AS retention, (company ->> 'collateral_rate')::DOUBLE AS collateral_rate,
        1 / (1 / (company ->> 'asset_turnover')::DOUBLE + (company ->> 'working_capital')::DOUBLE) AS turnover,
        (company -> 'payment_pattern')::DOUBLE[] AS pattern
    FROM (SELECT first_day, last_day, scenario -> 'company' AS company FROM eras)
),
years AS (
    SELECT
        closed.*, coalesce(lag(equity) OVER earlier, capital) AS opening_equity,
        coalesce(lag(outstanding) OVER earlier, 0) AS opening_outstanding,
        list_reverse(list(retained::DOUBLE) OVER (earlier ROWS 99 PRECEDING)) AS retained_by_age,
        operating_profit - premium - claims_paid - collateral_cost AS profit
    FROM company_year_closed AS closed, buyer_settings
    WINDOW earlier AS (PARTITION BY path, option ORDER BY day)
)
SELECT years.path, years.seq, 'The accounts of year ' || (years.day // 360 + 1) || ' under ' || option || ' do not follow.' AS detail
FROM years
JOIN rules ON years.day BETWEEN first_day AND last_day
LEFT JOIN year_opened AS opened ON opened.path = years.path AND opened.day = years.day - 359
WHERE (
    opening_equity > 0 AND equity = opening_equity + profit - tax - dividends
    AND outstanding = opening_outstanding + retained - claims_paid
    AND greatest(
        abs(revenue - (opening_equity + if(strict, 0, opening_outstanding)) * turnover * revenue_factor),
        abs(operating_profit - revenue * operating_margin),
        abs(collateral_cost - outstanding * collateral_rate),
        abs(tax - if(strict AND profit < 0, 0, profit * tax_rate)),
        abs(dividends - if(strict AND profit < 0, 0, (profit - tax) * (1 - retention))),
        abs(claims_paid - list_sum(list_transform(pattern, lambda share, age: share * coalesce(retained_by_age[age], 0)))) / len(pattern) / 2
    ) <= 0.006 + 1e-12 * (revenue + outstanding + abs(profit))::DOUBLE AND revenue_factor IS NOT NULL
) IS NOT TRUE
