-- The risks earn {return_on_capital} on {capital} of capital, and {within} of {risks} are within appetite.
-- model: pricing
SELECT
    sum(expected_return)::DOUBLE / nullif(sum(capital), 0)::DOUBLE AS return_on_capital, sum(capital) AS capital,
    count(*) FILTER (within_appetite) AS within, count(*) AS risks
FROM risk_pricing
HAVING count(*) > 0
