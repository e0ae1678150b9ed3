-- The Central Fund, year by year.
-- levies: The levies that it received.
-- paid: What it paid for insolvent insurers.
-- unpaid: What it could not pay.
-- closing: Its balance at the year's end.
-- order: path, year
SELECT run, path, day // 360 + 1 AS year, levies, paid, unpaid, capital AS closing FROM fund_year_closed

-- defines: fund_entries
SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer, 'levies' AS item, levy AS levies, levy AS closing FROM policy_bound
UNION ALL BY NAME
SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer, 'claims' AS item, paid, unpaid, -paid AS closing FROM central_fund_paid
UNION ALL BY NAME
SELECT path, seq, day // 360 + 1 AS year, 'founding' AS item, capital AS closing FROM fund_established

-- explains: levies, paid, unpaid
SELECT * EXCLUDE (closing) FROM fund_entries

-- explains: closing
-- one: year
SELECT path, entry.seq, ends.year, insurer, item, closing FROM fund_entries AS entry JOIN year_end AS ends USING (path) WHERE entry.year <= ends.year
