-- A company's capital by class and risk. Each part is measured from its mean. A part that never gains or loses has no
-- row.
-- horizon: `one_year` or `ultimate`.
-- class: The class; NULL for market and operational risk, which belong to the whole company.
-- risk: The risk.
-- stand_alone: The capital that this part would need by itself.
-- allocated: The capital allocated to this part. The parts add up to the amounts in `risk_capital`.
-- share: The allocated capital as a share of the total.
-- expected_profit: The part's mean gain. All the premium counts under the risk `premium`, so the other risks show a
--     cost.
-- order: horizon, class, list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk)
-- one: horizon
WITH every_part AS NOT MATERIALIZED (
    SELECT run, path, horizon, coalesce(class, '') AS class, risk, loss FROM company_losses
),
losses AS NOT MATERIALIZED (
    FROM every_part SEMI JOIN (SELECT DISTINCT run, class, risk FROM every_part WHERE loss <> 0) USING (run, class, risk)
),
wholes AS (SELECT run, horizon, capital + expected_profit AS whole, (capital_high - capital_low) / 2 AS margin FROM company_capital)
SELECT
    run,
    horizon,
    if(risk IN ('market', 'operational'), NULL, class) AS class,
    risk,
    stand_alone,
    allocated,
    share,
    0 - mean AS expected_profit,
    stand_alone_low,
    stand_alone_high,
    allocated_low,
    allocated_high
FROM {{ capital_of_parts(losses, capital_paths, wholes, [run, horizon], [class, risk], company_settings) }}
-- explains: allocated
-- of: company_losses.loss
SELECT path, horizon, class, risk, allocation_weight * scale AS allocated
FROM capital_paths JOIN allocation_scales USING (horizon) JOIN (SELECT horizon, class, risk FROM class_risk_capital) USING (horizon)
-- explains: allocated
SELECT horizon, class, risk, 'less its mean' AS item, expected_profit * scale AS allocated
FROM class_risk_capital JOIN allocation_scales USING (horizon)
