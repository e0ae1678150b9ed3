-- Discounted reserves:
-- behind: * = reserve_summary.* where class
SELECT class, reserve, discounted_reserve, risk_margin
FROM reserve_summary SEMI JOIN (FROM reserve_settings WHERE discount_rate <> 0 OR cost_of_capital IS NOT NULL) USING (run)
ORDER BY class
