-- After the first year, a plain chain ladder reserve equals the chain ladder recalculated on the longer triangle.
-- The check skips forks, and classes with a selection, a tail, a booked reserve, a negative amount or steps under a
-- year.
-- record: all
WITH plain AS (
    SELECT class
    FROM valued_classes, runs, json_each(scenario -> 'classes') AS given
    WHERE given.key = class
        AND months = 12
        AND (given.value ->> 'method') = 'chain_ladder'
        AND (given.value ->> 'last') IS NULL
        AND (given.value ->> 'booked') IS NULL
        AND json_array_length(amendments) = 0
        AND class NOT IN (SELECT class FROM valued_steps WHERE basis <> 'triangle' OR ratios = 0)
        AND class NOT IN (SELECT class FROM valued_cells WHERE cumulative <= 0)
),
old_ratios AS (
    SELECT class, earlier.age, sum(earlier.cumulative) AS starts, sum(later.cumulative) AS ends
    FROM valued_cells AS earlier JOIN valued_cells AS later USING (class, origin) SEMI JOIN plain USING (class)
    WHERE later.age = earlier.age + 1 AND later.is_used = 1
    GROUP BY ALL
),
diagonal AS (
    SELECT path, class, origin, age, latest, latest + amount AS cumulative
    FROM (SELECT path, class_name AS class, origin, amount FROM claims_paid WHERE day < 360)
    JOIN (SELECT class, origin, max(age) AS age, arg_max(cumulative, age) AS latest FROM valued_cells GROUP BY ALL) USING (class, origin)
),
factors AS (
    SELECT path, class, age, (ends + coalesce(sum(cumulative), 0))::DOUBLE / (starts + coalesce(sum(latest), 0))::DOUBLE AS factor
    FROM (FROM old_ratios, (SELECT DISTINCT path FROM diagonal)) LEFT JOIN diagonal USING (path, class, age)
    GROUP BY path, class, age, starts, ends
),
again AS (
    SELECT path, class AS class_name, origin, cumulative, cumulative::DOUBLE * (product(factor) - 1) AS expected
    FROM diagonal JOIN factors USING (path, class)
    WHERE factors.age > diagonal.age
    GROUP BY path, class, origin, cumulative
)
SELECT path, seq, 'The reserve of ' || origin || ' in ' || class_name || ' is not what the chain ladder gives.' AS detail
FROM reserve_revised JOIN again USING (path, class_name, origin)
WHERE day < 360 AND abs(reserve - expected) > 0.01 + 1e-9 * (abs(expected) + abs(cumulative))
