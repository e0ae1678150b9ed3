-- The fall in own funds on each path, before tax and dividends, and each risk's part of it. A profit is negative.
-- horizon: `one_year`; or `ultimate`, which also runs off the opening reserves and year 1's claims.
-- loss: The whole fall.
-- premium: The part due to premium risk.
-- catastrophe: The part due to catastrophe risk.
-- reserve: The part due to reserve risk.
-- credit: The part due to credit risk.
-- market: The part due to market risk. On both horizons it covers year 1 only.
-- operational: The part due to operational risk.
-- order: path, horizon
-- one: horizon
WITH later AS (
    SELECT
        run,
        path,
        sum(later_premium) AS later_premium,
        sum(later_catastrophe) AS later_catastrophe,
        sum(later_reserve) AS later_reserve,
        sum(later_credit) AS later_credit
    FROM class_run_off
    GROUP BY run, path
),
parts AS (
    SELECT
        run,
        path,
        unnest(['one_year', 'ultimate']) AS horizon,
        unnest([premium, premium + coalesce(later_premium, 0)])::DECIMAL(18, 2) AS premium,
        unnest([catastrophe, catastrophe + coalesce(later_catastrophe, 0)])::DECIMAL(18, 2) AS catastrophe,
        unnest([reserve, reserve + coalesce(later_reserve, 0)])::DECIMAL(18, 2) AS reserve,
        unnest([credit, credit + coalesce(later_credit, 0)])::DECIMAL(18, 2) AS credit,
        market,
        operational
    FROM year_attributed LEFT JOIN later USING (run, path)
    WHERE day < 360
)
SELECT
    run,
    path,
    horizon,
    premium + catastrophe + reserve + credit + market + operational AS loss,
    * EXCLUDE (run, path, horizon)
FROM parts
-- explains: loss
-- of: company_losses.loss
SELECT path, horizon, 1 AS loss FROM company_paths
