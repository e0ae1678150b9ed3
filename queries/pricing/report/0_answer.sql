-- The risks earn {return_on_capital} on {capital} of capital, against a target of {target_return}. Risks within appetite: {within} of {risks}.
-- behind: return_on_capital, capital = risk_pricing.*
-- behind: * = from risk_pricing
SELECT
    sum(expected_return)::DOUBLE / nullif(sum(capital), 0)::DOUBLE AS return_on_capital, sum(capital) AS capital,
    any_value(target_return) AS target_return,
    count(*) FILTER (within_appetite) AS within, count(*) AS risks
FROM risk_pricing
HAVING count(*) > 0
