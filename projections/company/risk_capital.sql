-- A company's capital by risk. Each risk is measured from its mean.
-- horizon: `one_year` or `ultimate`.
-- risk: `premium`, `catastrophe`, `reserve`, `credit`, `market` or `operational`.
-- stand_alone: The capital that the risk would need by itself.
-- allocated: The capital allocated to the risk. These amounts add up to the company's capital plus its expected profit.
-- share: The allocated capital as a share of the total.
-- expected_profit: The risk's mean gain.
-- order: horizon, list_position(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational'], risk)
-- one: horizon
WITH wide AS MATERIALIZED (FROM company_paths),
losses AS NOT MATERIALIZED (
    SELECT
        run,
        path,
        horizon,
        unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational']) AS risk,
        unnest([premium, catastrophe, reserve, credit, market, operational]) AS loss
    FROM wide
),
wholes AS (SELECT run, horizon, capital + expected_profit AS whole, (capital_high - capital_low) / 2 AS margin FROM company_capital)
SELECT
    run,
    horizon,
    risk,
    stand_alone,
    allocated,
    share,
    0 - mean AS expected_profit,
    stand_alone_low,
    stand_alone_high,
    allocated_low,
    allocated_high
FROM {{ capital_of_parts(losses, capital_paths, wholes, [run, horizon], risk, company_settings) }}
-- defines: allocation_scales
-- The scale is 1 unless the allocation and the risk measure use different paths.
WITH tails AS (
    SELECT horizon, sum(allocation_weight * loss) AS in_the_tail
    FROM capital_paths JOIN company_paths USING (path, horizon)
    GROUP BY horizon
)
SELECT horizon, if(abs(in_the_tail + expected_profit) < 0.005, 1, (capital + expected_profit) / (in_the_tail + expected_profit)) AS scale
FROM tails JOIN company_capital USING (horizon)
-- explains: allocated
-- of: company_losses.loss
SELECT path, horizon, risk, allocation_weight * scale AS allocated
FROM capital_paths JOIN allocation_scales USING (horizon) JOIN (SELECT horizon, risk FROM risk_capital) USING (horizon)
-- explains: allocated
SELECT horizon, class, risk, 'less its mean' AS item, -avg(loss) * scale AS allocated
FROM company_losses JOIN allocation_scales USING (horizon)
GROUP BY horizon, class, risk, scale
