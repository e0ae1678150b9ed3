-- The risks that earn least, up to 25.
-- model: pricing
-- chart: bars label=risk value=return_on_capital
-- return_on_capital: Return on capital (%)
SELECT risk, return_on_capital FROM risk_pricing ORDER BY return_on_capital, risk LIMIT 25
