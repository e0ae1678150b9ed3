-- Each treaty, described as a broker would. In a description, "at 7.5%" is a rate on line.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- name: Its classes, cover, price and further terms. Priority and brokerage are included only if a search varies them.
-- cover: Its cover alone.
-- order: programme, treaty
WITH treaties AS (
    SELECT
        * EXCLUDE (words),
        words IS NOT NULL AS is_tried,
        type IN ('quota_share', 'surplus') AS is_proportional,
        count(*) OVER (PARTITION BY run, is_tried, treaty) AS namesakes
    FROM treaty_terms JOIN (SELECT run, programme, treaty, premium FROM treaty_prices) USING (run, programme, treaty)
    LEFT JOIN (SELECT run, programme, treaty, words FROM search_candidates) USING (run, programme, treaty)
),
further AS (
    SELECT run, programme, treaty, is_tried, key, value, value ->> '$' AS said, TRY_CAST(said AS DOUBLE) AS number
    FROM treaties, json_each(terms)
    WHERE key NOT IN (
        'type', 'share', 'attachment', 'limit', 'top', 'attachment_ratio', 'limit_ratio', 'retention', 'lines',
        'premium', 'premium_rate', 'rate_on_line', 'priced_from', 'classes'
    ) AND NOT json_exists(terms, 'risk_level')
    QUALIFY (key NOT IN ('priority', 'brokerage') OR (is_tried AND count(*) OVER (PARTITION BY run, is_tried, treaty, key, said) < namesakes))
        AND said NOT IN ('0', '0.0', 'false')
),
worded AS (
    SELECT
        run, programme, treaty, key,
        CASE
            WHEN key = 'reinstatements' THEN CASE json_array_length(value)
                WHEN 0 THEN 'no reinstatement'
                ELSE format(
                    '{} reinstatement{} at {}', json_array_length(value), if(json_array_length(value) > 1, 's', ''),
                    array_to_string(list_transform(
                        if(list_unique(value::DOUBLE[]) = 1, (value::DOUBLE[])[:1], value::DOUBLE[]), lambda rate: format('{:g}%', 100 * rate)
                    ), ' and ')
                )
            END
            WHEN key = 'index_clause' AND (value ->> 'type') = 'full' THEN 'fully indexed'
            WHEN key = 'index_clause' THEN format('{:g}% {} index clause', 100 * (value ->> 'margin')::DOUBLE, value ->> 'type')
            WHEN key = 'pro_rata_time' THEN 'pro rata to time'
            WHEN key = 'two_risk_warranty' THEN 'two-risk warranty'
            WHEN key = 'sliding_commission' THEN 'sliding commission of ' || array_to_string(
                list_transform(value::DOUBLE[][], lambda point: format('{:g}% at {:g}%', 100 * point[2], 100 * point[1])), ' to '
            )
            WHEN key IN ('ceding_commission', 'brokerage') THEN format('{:g}% {}', 100 * number, replace(key, 'ceding_', ''))
            WHEN number IS NOT NULL THEN replace(key, '_', ' ') || ' ' || {{ in_millions(number) }}
            ELSE replace(key || ' (' || regexp_replace(replace(replace(said, '":', ' '), ',', ', '), '["{}]| true', '', 'g') || ')', '_', ' ')
        END AS words
    FROM further
),
covers AS (
    SELECT
        *,
        CASE
            WHEN type = 'quota_share' THEN format('{:g}% quota share', 100 * share)
            WHEN share < 1 THEN format('{:g}% of ', 100 * share)
            ELSE ''
        END
        || CASE
            WHEN type = 'quota_share' THEN ''
            WHEN type = 'surplus' THEN coalesce(
                format('{:g} lines of ', (terms ->> 'lines')::DOUBLE) || {{ in_millions((terms ->> 'retention')::DOUBLE) }}, 'surplus share'
            )
            ELSE coalesce(format('{:g}%', 100 * (terms ->> 'limit_ratio')::DOUBLE), {{ in_millions("limit") }}, 'unlimited') || ' xs '
                || coalesce(format('{:g}%', 100 * (terms ->> 'attachment_ratio')::DOUBLE), {{ in_millions(attachment) }})
        END AS cover,
        100 * premium / (share * "limit"::DOUBLE) AS rate_on_line,
        array_to_string((terms -> 'classes')::VARCHAR[], ' and ') AS classes,
        CASE
            WHEN json_exists(terms, 'swing') OR (is_proportional AND NOT json_exists(terms, 'premium') AND NOT json_exists(terms, 'premium_rate')) THEN NULL
            WHEN json_exists(terms, 'premium_rate') THEN format('at {:g}% of premium', 100 * (terms ->> 'premium_rate')::DOUBLE)
            WHEN "limit" IS NOT NULL AND NOT is_proportional THEN format('at {:g}%', round(rate_on_line, if(rate_on_line < 10 OR json_exists(terms, 'rate_on_line'), 2, 1)))
            ELSE 'for ' || {{ in_millions(round(premium)) }}
        END AS price,
        -- The basis is said only where a run has several.
        if(
            count(DISTINCT type) FILTER (NOT is_proportional) OVER (PARTITION BY run) > 1 OR type = 'aggregate_xl',
            CASE type WHEN 'per_risk_xl' THEN 'per risk' WHEN 'catastrophe_xl' THEN 'per event' WHEN 'aggregate_xl' THEN 'in the aggregate' END,
            NULL
        ) AS basis
    FROM treaties
)
SELECT run, programme, treaty, concat_ws(', ', concat_ws(' ', classes, cover, price, basis), words) AS name, cover
FROM covers
LEFT JOIN (SELECT run, programme, treaty, string_agg(words, ', ' ORDER BY key = 'pro_rata_time', key) AS words FROM worded GROUP BY ALL)
    USING (run, programme, treaty)
