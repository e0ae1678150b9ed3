-- Return on capital of the priced risks, by class. The dashed line is the target.
-- chart: bars label=class value=return_on_capital x_rule=target_return
-- sweep: yes
-- return_on_capital: Return on capital (%)
-- behind: * = risk_pricing.* where class
SELECT
    class, sum(expected_return)::DOUBLE / nullif(sum(capital), 0)::DOUBLE AS return_on_capital,
    any_value(target_return) AS target_return
FROM risk_pricing GROUP BY class ORDER BY class
