-- Each insurer's year, gross and net of reinsurance. Treaties cover a calendar year, so their premium is earned in it.
-- insurer: The insurer's number.
-- gross_written: Premium written.
-- gross_earned: Premium earned.
-- net_written: Premium written, less reinsurance premium after commission.
-- net_earned: Premium earned, less reinsurance premium after commission.
-- gross_claims: Claims incurred.
-- net_claims: Claims incurred, less what reinsurers paid.
-- expenses: Expenses paid.
-- order: path, year, insurer
SELECT
    run, path, year, insurer, premium AS gross_written, earned_premium AS gross_earned,
    premium + coalesce(reinsurance_premium, 0) AS net_written,
    earned_premium + coalesce(reinsurance_premium, 0) AS net_earned, claims AS gross_claims,
    claims - coalesce(recoveries, 0) AS net_claims, expenses
FROM underwriting LEFT JOIN capital_flows USING (run, path, year, insurer)

-- explains: gross_written, net_written, gross_claims, net_claims, expenses
SELECT path, seq, year, insurer, insured, asset, line, territory, layer, item,
    premium AS gross_written, premium AS net_written, claims AS gross_claims, claims AS net_claims, expenses
FROM underwriting_entries
UNION ALL BY NAME
SELECT * EXCLUDE (amount), if(item = 'reinsurance premium', amount, 0) AS net_written, if(item = 'recoveries', -amount, 0) AS net_claims
FROM capital_entries WHERE item IN ('reinsurance premium', 'recoveries')

-- explains: gross_earned, net_earned
SELECT path, seq, year, insurer, insured, asset, line, territory, layer, item, earned_premium AS gross_earned, earned_premium AS net_earned FROM earned_entries
UNION ALL BY NAME
SELECT * EXCLUDE (amount), amount AS net_earned FROM capital_entries WHERE item = 'reinsurance premium'
