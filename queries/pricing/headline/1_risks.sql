-- The risks (up to 20, lowest return first):
-- behind: loss_ratio = risk_pricing.expected_loss_ratio where risk
-- behind: * = risk_pricing.* where risk
SELECT
    risk, expected_loss_ratio AS loss_ratio, capital, expected_return, return_on_capital, premium_for_target,
    within_appetite
FROM risk_pricing
ORDER BY return_on_capital, risk
LIMIT 20
