-- An asset's layers are stacked one on another within its value, and each policy covers the layer that was asked for.
-- needs: SlipOpened
-- record: all
SELECT path, seq, 'This layer does not lie on the one below, within the asset''s value.' AS detail
FROM coverage_requested
QUALIFY attachment + layer_limit > value OR layer_limit <= 0
    OR attachment <> lag(attachment + layer_limit) OVER (PARTITION BY path, asset_id, inception_day ORDER BY layer)
UNION ALL
SELECT policy.path, policy.seq, 'Policy ' || policy_id || ' does not cover its slip''s layer, less the buyer''s retention.'
FROM policy_bound AS policy
JOIN slip_opened AS slip ON slip.path = policy.path AND slip.submission_id = policy_id
LEFT JOIN retention_chosen AS chosen ON chosen.path = policy.path AND chosen.submission_id = policy_id
WHERE policy.attachment <> coalesce(chosen.attachment, slip.attachment)
    OR policy.attachment + policy.layer_limit <> slip.attachment + slip.layer_limit
    OR abs(sum_insured::DECIMAL(30, 2) * 10000 - policy.layer_limit::DECIMAL(30, 2) * share) > 100
