-- The scenario in force over each span of days. A run has one era, and one more for each fork.
-- first_day: The era's first day.
-- last_day: The era's last day; 2147483647 for the last era.
-- scenario: The resolved scenario.
-- order: first_day
WITH starts AS (
    SELECT run, -1 AS place, 0 AS first_day, scenario FROM runs
    UNION ALL
    SELECT run, place, (amendments -> place ->> 'first_day')::INTEGER, amendments -> place -> 'scenario'
    FROM (SELECT run, amendments, unnest(range(json_array_length(amendments)::BIGINT)) AS place FROM runs)
)
SELECT run, first_day, coalesce(lead(first_day) OVER later - 1, 2147483647) AS last_day, scenario
FROM starts
WINDOW later AS (PARTITION BY run ORDER BY place)
QUALIFY last_day >= first_day
