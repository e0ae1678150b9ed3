-- The risk model of each insurer that has one.
-- insurer: The insurer's number.
-- risk_model: The name of the risk model's table in the scenario.
-- order: path, insurer
SELECT run, path, insurer, names[(insurer - 1) % len(names) + 1] AS risk_model
FROM insurers JOIN (SELECT run, kind, terms ->> '$.risk_models[*]' AS names FROM insurer_terms WHERE first_day = 0) USING (run, kind)
WHERE len(names) > 0
GROUP BY ALL
