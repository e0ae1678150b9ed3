-- The paths on which a fork of a company is compared with its parent, if the parent is in the log.
-- All paths are compared, unless the fork only injects events that each name a path.
-- reads: parent
-- parent: The run that it was forked from.
-- year: The first year in which the fork and its parent differ.
WITH forks AS (
    SELECT
        own.run,
        own.parent,
        list_filter(own.amendments::JSON[], lambda each: NOT list_contains(earlier.amendments::JSON[], each)) AS added
    FROM runs AS own
    JOIN runs AS earlier ON earlier.run = own.parent AND earlier.digest = own.parent_digest
    WHERE own.origin = 'fork'
),
changes AS (
    SELECT
        run,
        parent,
        min((change ->> 'year')::INTEGER) AS year,
        flatten(list(json_extract(change, '$.injected[*]'))) AS injected,
        bool_or(len(json_keys(change -> 'settings')) > 0) AS has_settings
    FROM (SELECT run, parent, unnest(added) AS change FROM forks)
    GROUP BY run, parent
)
SELECT run, path, parent, year
FROM changes JOIN (SELECT run, path FROM year_attributed WHERE day < 360) USING (run)
WHERE has_settings OR list_bool_or(list_transform(injected, lambda each: coalesce((each ->> 'path')::INTEGER = path, true)))
