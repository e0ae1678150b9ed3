-- The company's accounts, year by year.
-- option: The insurance option.
-- revenue: Revenue.
-- operating_profit: Revenue times the margin.
-- premium: Premium, with reinstatement premium.
-- retained: The year's losses that the company keeps.
-- claims_paid: Retained claims paid.
-- collateral_cost: The cost of collateral for retained claims that are still to be paid.
-- tax: Tax; negative for a credit.
-- dividends: Paid to shareholders; negative if they put money in.
-- assets: Equity plus outstanding claims, at the year's end.
-- outstanding: Retained claims still to be paid.
-- equity: Equity.
-- order: path, option, year
-- one: option
-- record: all
SELECT
    run, path, option, day // 360 + 1 AS year, revenue, operating_profit, premium, retained, claims_paid, collateral_cost,
    tax, dividends, equity + outstanding AS assets, outstanding, equity
FROM company_year_closed

-- defines: loss_run_off
-- What each retained loss adds to each later year's payments, and to what is still outstanding.
SELECT
    path, seq, option, day // 360 + age AS year, 'claims' AS item, retained::DOUBLE * pattern[age] AS claims_paid,
    retained::DOUBLE * if(age = len(pattern), 0, greatest(1 - list_sum(pattern[:age]), 0)) AS outstanding
FROM loss_shared, (
    SELECT pattern, unnest(range(1, len(pattern) + 1)) AS age
    FROM (SELECT (scenario -> '$.company.payment_pattern')::DOUBLE[] AS pattern FROM runs)
)

-- defines: equity_entries
SELECT path, seq, option, day // 360 + 1 AS year, item, amount
FROM (
    SELECT path, seq, option, day, 'operating profit' AS item, operating_profit AS amount FROM cover_bought
    UNION ALL SELECT path, seq, option, day, 'premium', -premium FROM cover_bought
    UNION ALL SELECT path, seq, option, day, 'premium', -premium FROM reinstatement_bought
    UNION ALL SELECT path, seq, option, day, 'collateral', -collateral_cost FROM company_year_closed
    UNION ALL SELECT path, seq, option, day, 'tax', -tax FROM company_year_closed
    UNION ALL SELECT path, seq, option, day, 'dividends', -dividends FROM company_year_closed
)

-- explains: revenue
SELECT path, seq, option, day // 360 + 1 AS year, revenue FROM cover_bought

-- explains: retained
SELECT path, seq, option, day // 360 + 1 AS year, retained FROM loss_shared

-- explains: claims_paid
SELECT * EXCLUDE (outstanding) FROM loss_run_off

-- explains: operating_profit, premium, collateral_cost, tax, dividends
SELECT
    * EXCLUDE (amount), if(item = 'operating profit', amount, 0) AS operating_profit, if(item = 'premium', -amount, 0) AS premium,
    if(item = 'collateral', -amount, 0) AS collateral_cost, if(item = 'tax', -amount, 0) AS tax, if(item = 'dividends', -amount, 0) AS dividends
FROM equity_entries

-- explains: outstanding, assets
-- one: year
SELECT * EXCLUDE (claims_paid), outstanding AS assets FROM loss_run_off

-- explains: equity, assets
-- one: year
SELECT path, entry.seq, option, ends.year, item, amount AS equity, amount AS assets
FROM (FROM equity_entries UNION ALL SELECT path, seq, option, year, item, -claims_paid FROM loss_run_off) AS entry
JOIN year_end AS ends USING (path) WHERE entry.year <= ends.year

-- explains: equity, assets
SELECT 'capital at the start' AS item, capital AS equity, capital AS assets FROM buyer_settings
