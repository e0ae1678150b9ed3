-- The risks that earn least, up to 25; the dashed line is the target.
-- model: pricing
-- chart: bars label=risk value=return_on_capital x_rule=target_return
-- return_on_capital: Return on capital (%)
SELECT
    risk, class_name AS class, premium, capital, expected_return::DOUBLE / nullif(capital, 0)::DOUBLE AS return_on_capital,
    (SELECT (scenario ->> 'target_return_on_capital')::DOUBLE FROM eras) AS target_return, premium_for_target, within_appetite
FROM risk_priced
ORDER BY return_on_capital, risk
LIMIT 25
