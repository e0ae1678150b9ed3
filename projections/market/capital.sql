-- Each insurer's capital, year by year: closing = opening + premium - expenses - claims_paid + other.
-- insurer: The insurer's number.
-- opening: Capital at the start of the year. It is 0 in the year at whose end the insurer enters.
-- premium: Premium written.
-- expenses: Expenses paid.
-- claims_paid: Claims paid.
-- other: Entry, investment income, reinsurance and distributions, which `capital_flows` sets out.
-- closing: Capital at the end of the year.
-- change: Closing less opening.
-- order: path, year, insurer
WITH movements AS (
    SELECT
        run, path, year, insurer, premium, expenses, claims_paid, coalesce(founding, 0) AS founded,
        coalesce(entry + investment + reinsurance_premium + recoveries + distributions, 0) AS other,
        premium - expenses - claims_paid + other AS movement
    FROM underwriting LEFT JOIN capital_flows USING (run, path, year, insurer)
),
balances AS (
    SELECT *, sum(founded + movement) OVER (PARTITION BY run, path, insurer ORDER BY year) AS closing FROM movements
)
SELECT run, path, year, insurer, closing - movement AS opening, premium, expenses, claims_paid, other, closing, movement AS change
FROM balances

-- explains: premium, expenses, claims_paid
SELECT path, seq, year, insurer, insured, asset, line, territory, layer, item, premium, expenses, claims_paid FROM underwriting_entries

-- explains: other, change
SELECT * EXCLUDE (amount), if(item IN ('premium', 'expenses', 'claims'), 0, amount) AS other, amount AS change
FROM capital_entries WHERE item <> 'founding'

-- explains: opening, closing
-- one: year
SELECT path, entry.seq, ends.year, insurer, insured, asset, line, territory, layer, item,
    if(entry.year < ends.year OR item = 'founding', amount, 0) AS opening, amount AS closing
FROM capital_entries AS entry JOIN year_end AS ends USING (path) WHERE entry.year <= ends.year
