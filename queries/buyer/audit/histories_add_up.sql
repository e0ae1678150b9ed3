-- A history's equity is its capital plus its profits, less tax and dividends. It is ruined if and only if that equity
-- is gone.
SELECT path, seq, 'The history under ' || option || ' does not add up.' AS detail
FROM history_closed, buyer_settings
WHERE equity <> capital + operating_profit - premium - claims_paid - collateral_cost - tax - dividends
    OR (equity <= 0) <> (ruin_year IS NOT NULL)
