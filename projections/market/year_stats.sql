-- The market's figures, year by year.
-- default: yes
-- warmup: Whether the year is part of the warm-up.
-- policies: Policies bound.
-- sum_insured: Sum insured bound.
-- premium: Premium written.
-- claims: Claims incurred.
-- claims_unpaid: The part of those claims that insurers could not pay.
-- ground_up_loss: Damage to all assets, insured or not.
-- loss_ratio: Claims incurred over premium written.
-- combined_ratio: The loss ratio plus expenses over premium written.
-- rate_on_line: Premium over sum insured.
-- avt: Actual over technical premium, of the policies bound.
-- cat_events: The number of catastrophes.
-- dropped: Submissions that no insurer would take.
-- insolvencies: Insurers that failed.
-- entrants: Insurers that entered at the year's end.
-- capital: All insurers' capital at the year's end, entrants' included.
-- expenses: Expenses paid.
-- next_avt_factor: The factor published at the year's end for next year's prices.
-- earned_premium: Premium earned.
-- earned_combined_ratio: Claims over premium earned, plus expenses over premium written.
-- withdrawals: Insurers that chose to withdraw.
-- ratios: loss_ratio = claims / premium, combined_ratio = _claims_and_expenses / premium,
--     rate_on_line = premium / sum_insured, avt = premium / _technical_premium
WITH business AS (
    SELECT
        run, path, year, sum(led)::BIGINT AS policies, sum(sum_insured) AS sum_insured, sum(earned_premium) AS earned_premium,
        sum(technical_premium) AS technical_premium, sum(premium) AS premium, sum(expenses) AS expenses,
        sum(claims) AS claims, sum(claims_paid) AS claims_paid
    FROM underwriting GROUP BY ALL
),
happenings AS (
    SELECT
        run, path, day // 360 + 1 AS year, sum(ground_up_loss) AS ground_up_loss,
        sum(cat_events)::BIGINT AS cat_events, sum(dropped)::BIGINT AS dropped,
        sum(insolvencies)::BIGINT AS insolvencies, sum(entrants)::BIGINT AS entrants,
        sum(withdrawals)::BIGINT AS withdrawals
    FROM (
        SELECT run, path, day, ground_up_loss FROM insured_loss
        UNION ALL BY NAME SELECT run, path, day, 1 AS cat_events FROM loss_event
        UNION ALL BY NAME SELECT run, path, day, 1 AS dropped FROM submission_dropped
        UNION ALL BY NAME SELECT run, path, day, 1 AS insolvencies FROM insurer_insolvent
        UNION ALL BY NAME SELECT run, path, day, 1 AS entrants FROM insurer_entered
        UNION ALL BY NAME SELECT run, path, day, 1 AS withdrawals FROM insurer_withdrew
        UNION ALL BY NAME
        SELECT run, path, day, ground_up_loss, cat_events, dropped FROM market_year_closed
        WHERE run IN (SELECT run FROM runs WHERE record = 'summary')
    )
    GROUP BY ALL
),
other_flows AS (
    SELECT run, path, year, sum(founding + entry + investment + reinsurance_premium + recoveries + distributions) AS other
    FROM capital_flows GROUP BY run, path, year
),
published AS (SELECT run, path, day // 360 + 1 AS year, warmup, avt_factor FROM market_year_closed)
SELECT
    run, path, year, warmup, policies, sum_insured, premium, claims, claims - claims_paid AS claims_unpaid,
    coalesce(ground_up_loss, 0) AS ground_up_loss,
    claims::DOUBLE / nullif(premium, 0)::DOUBLE AS loss_ratio,
    (claims + expenses)::DOUBLE / nullif(premium, 0)::DOUBLE AS combined_ratio,
    premium::DOUBLE / nullif(sum_insured, 0)::DOUBLE AS rate_on_line,
    premium::DOUBLE / nullif(technical_premium, 0)::DOUBLE AS avt,
    coalesce(cat_events, 0) AS cat_events, coalesce(dropped, 0) AS dropped,
    coalesce(insolvencies, 0) AS insolvencies, coalesce(entrants, 0) AS entrants,
    sum(coalesce(other, 0) + premium - expenses - claims_paid)
        OVER (PARTITION BY run, path ORDER BY year) AS capital,
    expenses, avt_factor AS next_avt_factor, earned_premium,
    claims::DOUBLE / nullif(earned_premium, 0)::DOUBLE + expenses::DOUBLE / nullif(premium, 0)::DOUBLE AS earned_combined_ratio,
    coalesce(withdrawals, 0) AS withdrawals
FROM business
LEFT JOIN other_flows USING (run, path, year)
LEFT JOIN happenings USING (run, path, year)
LEFT JOIN published USING (run, path, year)

-- explains: sum_insured, premium, claims, claims_unpaid, expenses, _technical_premium
SELECT * EXCLUDE (actuarial_premium, technical_premium, claims_paid), technical_premium AS _technical_premium
FROM underwriting_entries

-- explains: _claims_and_expenses
SELECT path, seq, year, insurer, insured, asset, line, territory, layer, item, claims AS _claims_and_expenses FROM claim_entries
UNION ALL SELECT path, seq, year, insurer, insured, asset, line, territory, layer, 'expenses', expenses FROM policy_entries

-- explains: earned_premium
FROM earned_entries

-- explains: ground_up_loss
SELECT path, seq, day // 360 + 1 AS year, insured_id AS insured, asset_id AS asset, ground_up_loss FROM insured_loss

-- explains: capital
-- one: year
SELECT path, entry.seq, ends.year, insurer, insured, asset, line, territory, layer, item, amount AS capital
FROM capital_entries AS entry JOIN year_end AS ends USING (path) WHERE entry.year <= ends.year
