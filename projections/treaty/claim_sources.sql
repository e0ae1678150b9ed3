-- The source of each claim, for `explain --by source`. A book written in the short form stores no source, so the source
-- is inferred from the claim's event.
-- labels: source
-- record: all
-- source: The name of the source, or else of its class or catastrophe. If either of two tables could have given the
--     event, both are named.
WITH books AS (
    SELECT run, key AS name, value, part = 'classes' AS is_class, json_exists(value, 'frequency') OR json_exists(value, 'risk_profile') AS is_drawn
    FROM (SELECT run, part, scenario -> part AS tables FROM eras, (VALUES ('classes'), ('catastrophes')) AS parts(part)), json_each(tables)
),
by_class AS (
    SELECT
        run, class_name, list(name) FILTER (is_drawn AND NOT is_class) AS drawn,
        string_agg(name, ' or ' ORDER BY name) FILTER (list_has_any(json_keys(value), ['event_losses', 'period_losses', 'claims'])) AS tabled
    FROM (SELECT *, unnest(if(is_class, [name], json_keys(value, 'shares'))) AS class_name FROM books) GROUP BY run, class_name
)
SELECT run, path, seq, coalesce(source, if(list_contains(drawn, event), event, if(event IS NULL, NULL, tabled)), class_name) AS source
FROM claim_occurred JOIN by_class USING (run, class_name)
