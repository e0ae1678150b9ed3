-- An insurer that writes any business began the year with enough capital for it, at the lowest solvency ratio that its
-- kind allows.
-- record: all
WITH kinds AS (
    SELECT first_day, last_day, unnest(json_keys(scenario, '$.insurers')) AS kind,
        unnest(scenario ->> '$.insurers.*.least_solvency_ratio')::DOUBLE AS least_ratio
    FROM eras
)
SELECT path, seq, 'Insurer ' || insurer_id || ' wrote more than its capital could carry.' AS detail
FROM insurer_accounted AS closed JOIN kinds ON kinds.kind = closed.kind AND day BETWEEN first_day AND last_day
WHERE premium > 0 AND (required_capital - 0.01) * least_ratio > (opening_capital + new_capital) * (1 + 10 ** -9)
