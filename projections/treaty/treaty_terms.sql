-- The terms of each treaty, including those of a search's candidates.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- type: Its type.
-- priority: The order of inuring. A treaty applies to the losses net of treaties with lower numbers.
-- share: The share placed.
-- attachment: Where its layer begins.
-- limit: The layer's width; NULL for no limit.
-- terms: All its terms, with any premium that was set before the run.
-- order: programme, priority, attachment, treaty
SELECT
    run, programme, treaty, terms ->> 'type' AS type, (terms ->> 'priority')::BIGINT AS priority, (terms ->> 'share')::DOUBLE AS share,
    coalesce((terms ->> 'attachment')::DECIMAL(18, 2), settled.attachment, 0) AS attachment,
    coalesce((terms ->> 'limit')::DECIMAL(18, 2), (terms ->> 'top')::DECIMAL(18, 2) - (terms ->> 'attachment')::DECIMAL(18, 2), settled.width) AS "limit",
    if(price IS NULL, terms, json_merge_patch(terms, price)) AS terms
FROM (
    SELECT run, programmes.key AS programme, treaties.key AS treaty, treaties.value AS terms
    FROM eras, json_each(scenario, '$.programmes') AS programmes, json_each(programmes.value) AS treaties
    UNION ALL
    SELECT run, programme, treaty, treaty_terms::JSON FROM search_candidates
)
LEFT JOIN (SELECT run, programme, treaty, min(attachment) AS attachment, min(width) AS width FROM layer_settled GROUP BY ALL) AS settled
    USING (run, programme, treaty)
LEFT JOIN (SELECT run, programme, treaty, json_object('premium', premium, 'priced_from', priced_from) AS price FROM technical_prices WHERE first_day = 0)
    USING (run, programme, treaty)
UNION ALL
SELECT
    run, 'oed', treaty, type, priority, placed,
    CASE WHEN type IN ('per_risk_xl', 'facultative') THEN risk_attachment WHEN type = 'aggregate_xl' THEN aggregate_deductible
        ELSE event_attachment END,
    "limit", json_merge_patch(to_json(contract), '{"run": null}')
FROM oed_contracts AS contract
