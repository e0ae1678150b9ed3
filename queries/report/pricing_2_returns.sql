-- Return by class, on the risks priced.
-- model: pricing
-- chart: bars label=class value=return_on_capital
-- sweep: yes
-- return_on_capital: Return on capital (%)
SELECT class, sum(expected_return)::DOUBLE / nullif(sum(capital), 0)::DOUBLE AS return_on_capital FROM risk_pricing GROUP BY class ORDER BY class
