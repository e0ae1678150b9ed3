-- The settings with which each buyer run measures growth.
-- years: The length of a history.
-- capital: The company's equity at the start.
-- ruin_equity: The equity that a ruined history counts as ending with.
-- max_ruin_probability: The highest probability of ruin that a recommended option may have.
SELECT
    run, (scenario ->> 'years')::INTEGER AS years, (scenario ->> '$.company.capital')::DECIMAL(18, 2) AS capital,
    (scenario ->> '$.company.ruin_equity')::DECIMAL(18, 2) AS ruin_equity,
    (scenario ->> '$.search.max_ruin_probability')::DOUBLE AS max_ruin_probability
FROM runs
WHERE model = 'buyer' OR 'buyer' IN bases
