-- What was actually paid after the valuation, and the fraction of the paths that paid less:
-- key: as_at
SELECT class, reserve, outcome, percentile FROM reserve_backtest ORDER BY class
