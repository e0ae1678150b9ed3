-- A company's accounts on each path, and its balance sheet at each year's end. After the year of ruin, the balance
-- sheet no longer changes.
-- opening_own_funds: Own funds at the start of the year.
-- closing_own_funds: Own funds at the year's end: investments and recoverables, less reserves and the risk margin.
-- solvency_ratio: Closing own funds over `capital`; NULL unless `capital` is above 0.
-- capital: The capital needed for the next year, as estimated by the proxy.
-- profit: Profit before tax. It is the sum of the twelve columns from `premium` to `operational_losses`, with costs
--     subtracted.
-- tax: Tax.
-- dividends: Dividends.
-- premium: Gross premium earned.
-- reinsurance_premium: What treaties, their reinstatements and covers on the run-off cost.
-- commission: The reinsurers' commissions.
-- expenses: The classes' expenses.
-- claims: Gross claims paid, plus the change in the undiscounted reserves.
-- recoveries: The reinsurers' share of those claims.
-- bad_debts: What failed reinsurers will not pay.
-- discounting: The gain from discounting the year's net claims.
-- margin_change: The rise in the risk margin.
-- revaluation: The loss from unwinding the discount on the provisions, and from the change in the interest rate.
-- investment_income: Interest, and the change in the investments' value.
-- operational_losses: Operational losses.
-- investments: Cash, bonds and equities.
-- recoverables: What reinsurers will pay, discounted and net of bad debts.
-- reserves: The best estimate, gross and discounted.
-- risk_margin: The risk margin.
-- interest: The interest rate at the year's end.
-- is_ruined: Whether own funds were below 0 at the end of this year or of an earlier year.
-- order: path, year
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    opening_own_funds,
    closing_own_funds,
    if(capital > 0, closing_own_funds / capital, NULL) AS solvency_ratio,
    capital,
    (closing_own_funds::DECIMAL(38, 2) - opening_own_funds + tax + dividends)::DECIMAL(18, 2) AS profit,
    tax,
    dividends,
    premium,
    reinsurance_premium,
    commission,
    expenses,
    claims,
    recoveries,
    bad_debts,
    discounting,
    margin_change,
    revaluation,
    investment_income,
    operational_losses,
    investments,
    recoverables,
    reserves,
    risk_margin,
    interest,
    is_ruined
FROM accounts_closed
-- defines: company_entries
-- Every gain and loss, with the chance event that is nearest to it. `loss` is negative for a gain.
WITH claims AS (
    SELECT claim_occurred.*, if(catastrophe_sources.class IS NULL, 'premium', 'catastrophe') AS risk
    FROM claim_occurred
    LEFT JOIN catastrophe_sources ON (class, catastrophe_sources.source) = (class_name, claim_occurred.source)
),
economies AS (
    SELECT path, day // 360 AS years_before, min(seq) AS of_the_economy
    FROM (SELECT path, day, seq FROM economy_moved UNION ALL SELECT path, day, seq FROM markets_shocked)
    GROUP BY ALL
),
shocks AS (
    SELECT path, day // 360 AS years_before, class_name, min(seq) AS of_the_shock FROM reserves_shocked GROUP BY ALL
),
revisions AS (SELECT path, day // 360 AS years_before, class_name, seq AS of_the_revision FROM claims_revised),
provisions AS (
    SELECT held.*, if(origin_year = years_before + 1, risk, 'reserve') AS own_risk, failed.seq AS of_the_failure
    FROM (
        FROM (SELECT *, day // 360 AS years_before FROM provisions_set)
        JOIN economies USING (path, years_before)
        LEFT JOIN shocks USING (path, years_before, class_name)
        LEFT JOIN revisions USING (path, years_before, class_name)
    ) AS held
    ASOF LEFT JOIN reinsurer_failed AS failed ON held.path = failed.path AND held.seq >= failed.seq
),
entries AS (
    SELECT path, seq, day, class_name, 'premium' AS risk, unnest([
        {'line': 'premium', 'loss': -premium},
        {'line': 'expenses', 'loss': expenses},
        {'line': 'reinsurance_premium', 'loss': ceded_premium},
        {'line': 'commission', 'loss': -commission}
    ], recursive := true)
    FROM plan_written
    UNION ALL BY NAME
    SELECT path, seq, day, class_name, 'reserve' AS risk, 'reinsurance_premium' AS line, cover AS treaty, premium AS loss
    FROM run_off_cover_bought
    UNION ALL BY NAME
    SELECT path, seq, day, class_name, risk, 'claims' AS line, amount AS loss FROM claims
    UNION ALL BY NAME
    SELECT path, seq, day, class_name, risk, 'recoveries' AS line, treaty, -amount AS loss
    FROM recovery_made JOIN (SELECT path, seq AS cause, risk FROM claims) USING (path, cause)
    UNION ALL BY NAME
    SELECT path, seq, day, class_name, risk, treaty, unnest([
        {'line': 'reinsurance_premium', 'loss': premium},
        {'line': 'commission', 'loss': -commission}
    ], recursive := true)
    FROM treaty_adjusted
    UNION ALL BY NAME
    SELECT path, seq, day, class_name, 'reserve' AS risk, 'claims' AS line, 'development' AS item, loss FROM reserves_developed
    UNION ALL BY NAME
    SELECT path, day, class_name, unnest([
        {'seq': of_the_economy, 'risk': own_risk, 'line': 'claims', 'item': 'inflation', 'loss': inflation},
        {'seq': of_the_revision, 'risk': own_risk, 'line': 'claims', 'item': 'development', 'loss': revision},
        {'seq': of_the_shock, 'risk': own_risk, 'line': 'claims', 'item': 'shock', 'loss': shock},
        {'seq': seq, 'risk': own_risk, 'line': 'recoveries', 'item': NULL, 'loss': -further_recoveries},
        {'seq': seq, 'risk': own_risk, 'line': 'discounting', 'item': NULL, 'loss': -discounting},
        {'seq': seq, 'risk': own_risk, 'line': 'margin_change', 'item': 'risk margin', 'loss': margin_change},
        {'seq': of_the_failure, 'risk': 'credit', 'line': 'bad_debts', 'item': NULL, 'loss': bad_debts},
        {'seq': of_the_economy, 'risk': 'market', 'line': 'revaluation', 'item': NULL, 'loss': revaluation}
    ], recursive := true)
    FROM provisions
    UNION ALL BY NAME
    SELECT path, of_the_economy AS seq, day, 'market' AS risk, 'investment_income' AS line, unnest([
        {'item': 'cash', 'loss': -cash},
        {'item': 'bonds', 'loss': -bonds},
        {'item': 'equities', 'loss': -equities}
    ], recursive := true)
    FROM (SELECT *, day // 360 AS years_before FROM investments_valued) JOIN economies USING (path, years_before)
    UNION ALL BY NAME
    SELECT path, seq, day, 'operational' AS risk, 'operational_losses' AS line, amount AS loss FROM operational_loss_occurred
)
SELECT
    path,
    seq,
    day // 360 + 1 AS year,
    if(risk = 'market', NULL, class_name) AS class,
    risk,
    line,
    coalesce(item, replace(line, '_', ' ')) AS item,
    treaty,
    loss
FROM entries
SEMI JOIN year_attributed ON entries.path = year_attributed.path AND entries.day // 360 = year_attributed.day // 360
WHERE loss <> 0
-- explains: profit, premium, reinsurance_premium, commission, expenses, claims, recoveries, bad_debts, discounting, margin_change, revaluation, investment_income, operational_losses
SELECT
    * EXCLUDE (line, loss),
    -loss AS profit,
    if(line = 'premium', -loss, 0) AS premium,
    if(line = 'reinsurance_premium', loss, 0) AS reinsurance_premium,
    if(line = 'commission', -loss, 0) AS commission,
    if(line = 'expenses', loss, 0) AS expenses,
    if(line = 'claims', loss, 0) AS claims,
    if(line = 'recoveries', -loss, 0) AS recoveries,
    if(line = 'bad_debts', loss, 0) AS bad_debts,
    if(line = 'discounting', -loss, 0) AS discounting,
    if(line = 'margin_change', loss, 0) AS margin_change,
    if(line = 'revaluation', loss, 0) AS revaluation,
    if(line = 'investment_income', -loss, 0) AS investment_income,
    if(line = 'operational_losses', loss, 0) AS operational_losses
FROM company_entries
-- explains: closing_own_funds
-- one: year
WITH movements AS (
    SELECT * EXCLUDE (line, loss), -loss AS amount FROM company_entries
    UNION ALL BY NAME
    SELECT path, seq, day // 360 + 1 AS year, unnest(['tax', 'dividends']) AS item, -unnest([tax, dividends]) AS amount
    FROM accounts_closed
)
SELECT * EXCLUDE (amount, years) RENAME (year AS in_year, later AS year), amount AS closing_own_funds
FROM movements, (SELECT years FROM company_settings), unnest(range(year, years + 1)) AS each(later)
-- explains: closing_own_funds
SELECT path, day // 360 + 1 AS year, 'own funds at the start' AS item, own_funds AS closing_own_funds
FROM accounts_closed, (SELECT own_funds FROM company_settings)
