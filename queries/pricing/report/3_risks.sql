-- Up to 25 risks with the lowest return on capital. The dashed line is the target.
-- chart: bars label=risk value=return_on_capital x_rule=target_return
-- return_on_capital: Return on capital (%)
-- behind: * = risk_pricing.* where risk
SELECT risk, class, premium, capital, return_on_capital, target_return, premium_for_target, within_appetite
FROM risk_pricing
ORDER BY return_on_capital, risk
LIMIT 25
