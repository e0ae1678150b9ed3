-- The settings of each reserve run that its views need.
-- discount_rate: The yearly rate.
-- level: The confidence level of capital.
-- cost_of_capital: The risk margin's rate; NULL if none is asked for.
-- weights: The risk margin's yearly weights.
SELECT
    run,
    (scenario ->> 'discount_rate')::DOUBLE AS discount_rate,
    (scenario ->> 'level')::DOUBLE AS level,
    (scenario ->> '$.risk_margin.cost_of_capital')::DOUBLE AS cost_of_capital,
    (scenario -> '$.risk_margin.weights')::DOUBLE[] AS weights
FROM runs
WHERE model = 'reserve' OR 'reserve' IN bases
