-- What was actually paid after the valuation, and the fraction of the paths that paid less:
-- key: as_at
-- behind: reserve = reserve_summary.reserve where class
-- behind: * = reserve_backtest.* where class
SELECT class, reserve, outcome, percentile FROM reserve_backtest ORDER BY class
