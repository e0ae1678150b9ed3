-- What moved each insurer's capital, other than policies and claims, by year. Money in is positive.
-- insurer: The insurer's number.
-- founding: The opening capital of an insurer that was there at the start.
-- entry: The capital that an entrant brings.
-- investment: Investment income.
-- reinsurance_premium: Paid for reinsurance, less commission.
-- recoveries: Received from reinsurers.
-- distributions: Profit paid out, and capital returned to owners because it was idle or the run-off had ended.
-- order: path, year, insurer
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, coalesce(sum(founding), 0) AS founding,
    coalesce(sum(entry), 0) AS entry, coalesce(sum(investment), 0) AS investment,
    coalesce(-sum(ceded), 0) AS reinsurance_premium, coalesce(sum(recoveries), 0) AS recoveries,
    coalesce(-sum(returned), 0) AS distributions
FROM (
    SELECT run, path, day, insurer_id, capital AS founding FROM insurer_founded
    UNION ALL BY NAME SELECT run, path, day, insurer_id, capital AS entry FROM insurer_entered
    UNION ALL BY NAME SELECT run, path, day, insurer_id, amount AS investment FROM investment_income_earned
    UNION ALL BY NAME SELECT run, path, day, insurer_id, amount AS ceded FROM reinsurance_premium_paid
    UNION ALL BY NAME SELECT run, path, day, insurer_id, amount AS returned FROM profit_distributed
    UNION ALL BY NAME SELECT run, path, day, insurer_id, amount AS returned FROM run_off_completed
    UNION ALL BY NAME SELECT run, path, day, insurer_id, amount AS returned FROM capital_returned
    UNION ALL BY NAME SELECT run, path, day, insurer_id, paid AS recoveries FROM recovery_paid WHERE paid > 0
    UNION ALL BY NAME
    SELECT run, path, day, insurer_id, recoveries FROM insurer_year_closed
    WHERE recoveries > 0 AND run IN (SELECT run FROM runs WHERE record = 'summary')
)
GROUP BY run, path, year, insurer

-- defines: capital_entries
SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer, item, amount
FROM (
    SELECT path, seq, day, insurer_id, 'founding' AS item, capital AS amount FROM insurer_founded
    UNION ALL SELECT path, seq, day, insurer_id, 'entry', capital FROM insurer_entered
    UNION ALL SELECT path, seq, day, insurer_id, 'recoveries', paid FROM recovery_paid
    UNION ALL SELECT path, seq, day, insurer_id, 'reinsurance premium', -amount FROM reinsurance_premium_paid
    UNION ALL SELECT path, seq, day, insurer_id, 'investment', amount FROM investment_income_earned
    UNION ALL SELECT path, seq, day, insurer_id, 'distributions', -amount FROM profit_distributed
    UNION ALL SELECT path, seq, day, insurer_id, 'distributions', -amount FROM run_off_completed
    UNION ALL SELECT path, seq, day, insurer_id, 'distributions', -amount FROM capital_returned
)
UNION ALL BY NAME (
    SELECT path, seq, year, insurer, insured, asset, line, territory, layer, 'premium' AS item, premium AS amount FROM policy_entries
    UNION ALL SELECT path, seq, year, insurer, insured, asset, line, territory, layer, 'expenses', -expenses FROM policy_entries
    UNION ALL SELECT path, seq, year, insurer, insured, asset, line, territory, layer, item, -claims_paid FROM claim_entries
)

-- explains: founding, entry, investment, reinsurance_premium, recoveries, distributions
SELECT
    * EXCLUDE (amount), if(item = 'founding', amount, 0) AS founding, if(item = 'entry', amount, 0) AS entry,
    if(item = 'investment', amount, 0) AS investment, if(item = 'reinsurance premium', amount, 0) AS reinsurance_premium,
    if(item = 'recoveries', amount, 0) AS recoveries, if(item = 'distributions', amount, 0) AS distributions
FROM capital_entries
