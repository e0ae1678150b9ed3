-- Each line of the accounts is the sum of the year's events, and so are the provisions and the movement in cash.
-- record: all
WITH entries AS (
    SELECT
        path, day, premium, expenses, ceded_premium AS reinsurance_premium, commission,
        premium - unearned_provision - expenses - ceded_premium + commission AS cash
    FROM plan_written
    UNION ALL BY NAME
    SELECT path, day, premium AS reinsurance_premium, -premium AS cash FROM run_off_cover_bought
    UNION ALL BY NAME
    SELECT path, day, premium AS reinsurance_premium, commission, commission - premium AS cash FROM treaty_adjusted
    UNION ALL BY NAME
    SELECT path, day, recovered - written_off - paid AS cash FROM claims_settled
    UNION ALL BY NAME
    SELECT
        path, day, claims + revision + inflation + shock AS claims, recoveries + further_recoveries AS recoveries,
        bad_debts, discounting, margin_change, revaluation, risk_margin, discounted_reserve AS reserves,
        discounted_recoverable - bad_debt_provision AS recoverables
    FROM provisions_set
    UNION ALL BY NAME
    SELECT path, day, cash + bonds + equities AS investment_income, cash + bonds + equities AS cash FROM investments_valued
    UNION ALL BY NAME
    SELECT path, day, amount AS operational_losses, -amount AS cash FROM operational_loss_occurred
),
sums AS (
    SELECT path, day // 360 * 360 + 359 AS day, coalesce(sum(COLUMNS(* EXCLUDE (path, day))), 0) AS "summed_\0"
    FROM entries
    GROUP BY 1, 2
),
years AS (
    SELECT
        *,
        investments::DECIMAL(38, 2) + tax + dividends
            - lag(investments, 1, (SELECT investments FROM opening_balance_sheet)) OVER (PARTITION BY path ORDER BY day) AS cash
    FROM accounts_closed
)
SELECT path, seq, 'The accounts of year ' || (day // 360 + 1) || ' do not match its events.' AS detail
FROM years LEFT JOIN sums USING (path, day)
WHERE opening_own_funds >= 0 AND [
    premium, expenses, reinsurance_premium, commission, claims, recoveries, bad_debts, discounting, margin_change, revaluation,
    investment_income, operational_losses, reserves, recoverables, risk_margin, cash
] IS DISTINCT FROM [
    summed_premium, summed_expenses, summed_reinsurance_premium, summed_commission, summed_claims, summed_recoveries,
    summed_bad_debts, summed_discounting, summed_margin_change, summed_revaluation, summed_investment_income,
    summed_operational_losses, summed_reserves, summed_recoverables, summed_risk_margin, summed_cash
]
