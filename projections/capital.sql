-- Each insurer's capital, year by year: closing = opening + premium - expenses - claims_paid + other.
-- model: market
-- insurer: Its number.
-- opening: Capital at the start of the year; 0 in the year at whose end it enters.
-- premium: Premium written.
-- expenses: Expenses paid.
-- claims_paid: Claims paid.
-- other: The capital that an entrant brings.
-- closing: Capital at the end of the year.
-- order: path, year, insurer
WITH movements AS (
    SELECT
        run, path, year, insurer, premium, expenses, claims_paid,
        if(entry_year IS NULL, initial_capital, 0) AS founding,
        if(year = entry_year, initial_capital, 0) AS other,
        premium - expenses - claims_paid + other AS movement
    FROM underwriting JOIN insurers USING (run, path, insurer)
),
balances AS (
    SELECT *, founding + sum(movement) OVER (PARTITION BY run, path, insurer ORDER BY year) AS closing
    FROM movements
)
SELECT run, path, year, insurer, closing - movement AS opening, premium, expenses, claims_paid, other, closing
FROM balances
