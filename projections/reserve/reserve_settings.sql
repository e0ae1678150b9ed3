-- The settings of each reserve run that its views need.
-- discount_rate: The yearly discount rate.
-- level: The confidence level of capital.
-- cost_of_capital: The risk margin's cost-of-capital rate; NULL if the scenario asks for no risk margin.
-- weights: The risk margin's yearly weights.
SELECT
    run,
    (scenario ->> 'discount_rate')::DOUBLE AS discount_rate,
    (scenario ->> 'level')::DOUBLE AS level,
    (scenario ->> '$.risk_margin.cost_of_capital')::DOUBLE AS cost_of_capital,
    (scenario -> '$.risk_margin.weights')::DOUBLE[] AS weights
FROM runs
WHERE model = 'reserve' OR 'reserve' IN bases
