-- The recoveries due under a layer in a year follow from its claims, its trigger and its reinstatements.
-- record: all
WITH layers AS (
    SELECT layer_bought.*, (scenario -> cover ->> 'trigger') = 'own_loss' AS is_own,
        "limit"::DOUBLE * (1 + (scenario -> cover ->> 'free_reinstatements')::INTEGER) AS yearly_limit
    FROM layer_bought JOIN eras ON day BETWEEN first_day AND last_day
),
due AS (
    SELECT layers.path, layers.seq, layers.day, layers.insurer_id, cover, layers.peril, count(*) AS events, least(
        sum(least(greatest(share * if(is_own, amount, market_share_loss) - attachment, 0), "limit")), any_value(yearly_limit)
    ) AS owed
    FROM layers
    JOIN catastrophe_claimed AS claim
        ON (claim.path, claim.insurer_id, claim.peril, claim.day // 360 * 360) = (layers.path, layers.insurer_id, layers.peril, layers.day)
    GROUP BY layers.path, layers.seq, layers.day, layers.insurer_id, cover, layers.peril
),
settled AS (
    SELECT path, min(seq) AS first_seq, day // 360 * 360 AS day, insurer_id, cover, peril, sum(amount + unpaid) AS claimed
    FROM layer_recovered
    GROUP BY ALL
)
SELECT path, coalesce(seq, first_seq) AS seq, 'The recoveries of insurer ' || insurer_id || ' do not follow from its layer.' AS detail
FROM due FULL JOIN settled USING (path, day, insurer_id, cover, peril)
WHERE abs(coalesce(owed, 0) - coalesce(claimed, 0)) > 0.01 * coalesce(events, 0) + coalesce(owed, 0) / 10 ** 12
