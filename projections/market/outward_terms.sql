-- The terms of each treaty that insurers could buy, year by year. Amounts are for 100% of the layer.
-- programme: The programme's name.
-- treaty: The treaty's name in the programme.
-- type: The treaty's type, as in the scenario.
-- step: Its place in the order of inuring, from 1.
-- share: The share of the layer, or of every claim.
-- lines: The lines that it covers; NULL for all.
-- attachment: Where the layer begins.
-- layer_limit: Its width; NULL for no limit.
-- aggregate_deductible: The amount that the year's losses to the layer must exceed before it pays.
-- annual_cover: The most that it pays in a year; NULL for no limit.
-- terms: Its table in the scenario.
-- order: year, programme, step, treaty
WITH written AS (
    SELECT run, first_day, last_day, programmes.key AS programme, treaties.key AS treaty, treaties.value AS terms
    FROM eras, json_each(scenario, '$.reinsurance.programmes') AS programmes, json_each(programmes.value) AS treaties
)
SELECT
    run, year, programme, treaty, terms ->> 'type' AS type,
    dense_rank() OVER (PARTITION BY run, year, programme ORDER BY (terms ->> 'priority')::HUGEINT) AS step,
    (terms ->> 'share')::DOUBLE AS share, if((terms ->> 'classes') IS NULL, NULL, terms ->> '$.classes[*]') AS lines,
    coalesce((terms ->> 'attachment')::DOUBLE, 0) AS attachment, (terms ->> 'limit')::DOUBLE AS layer_limit,
    coalesce((terms ->> 'aggregate_deductible')::DOUBLE, 0) AS aggregate_deductible,
    least(
        (terms ->> 'aggregate_limit')::DOUBLE,
        layer_limit * if(type = 'aggregate_xl', 1, 1 + json_array_length(terms, '$.reinstatements'))
    ) AS annual_cover,
    terms
FROM written JOIN (SELECT DISTINCT run, day, year FROM year_end) USING (run)
WHERE day BETWEEN first_day AND last_day
