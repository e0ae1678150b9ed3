-- Own funds open each year where they closed the year before, and move by the year's accounts. The six risks add up to
-- the profit.
WITH years AS (
    SELECT
        *,
        premium::DECIMAL(38, 2) - reinsurance_premium + commission - expenses - claims + recoveries - bad_debts + discounting
            - margin_change - revaluation + investment_income - operational_losses AS profit,
        lag(closing_own_funds, 1, own_funds) OVER (PARTITION BY path ORDER BY day) AS earlier,
        count(*) OVER (PARTITION BY path) AS years_closed
    FROM accounts_closed JOIN company_settings USING (run)
),
losses AS (
    SELECT path, day, premium::DECIMAL(38, 2) + catastrophe + reserve + credit + market + operational AS loss FROM year_attributed
)
SELECT path, seq, 'The own funds of year ' || (day // 360 + 1) || ' do not follow from its accounts.' AS detail
FROM years LEFT JOIN losses USING (path, day)
WHERE opening_own_funds IS DISTINCT FROM earlier
    OR closing_own_funds IS DISTINCT FROM opening_own_funds + profit - tax - dividends
    OR is_ruined IS DISTINCT FROM closing_own_funds < 0
    OR if(opening_own_funds < 0, loss IS NOT NULL OR profit <> 0, loss IS DISTINCT FROM -profit)
    OR years_closed <> years
