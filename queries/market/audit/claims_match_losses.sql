-- A loss to a layer is claimed up to the cover that is left, and is split among the layer's insurers to the cent.
-- Nothing else is claimed.
-- record: all
WITH covered AS (
    SELECT
        loss.path, loss.seq AS cause, policy_id, insurer_id, share, ground_up_loss - attachment AS above,
        sum(above) OVER (PARTITION BY loss.path, policy_id, insurer_id ORDER BY loss.seq ROWS UNBOUNDED PRECEDING) AS so_far,
        least(so_far, layer_limit) - least(so_far - above, layer_limit) AS whole_loss
    FROM insured_loss AS loss
    JOIN policy_bound AS policy ON policy.path = loss.path AND policy.asset_id = loss.asset_id
        AND loss.day >= policy.day AND loss.day < expiry_day AND ground_up_loss > attachment
)
SELECT path, cause AS seq, 'The claims on policy ' || policy_id || ' are not what this loss implies.' AS detail
FROM (SELECT * FROM covered WHERE whole_loss > 0) AS due
FULL JOIN claim_notified AS claim USING (path, cause, policy_id, insurer_id)
GROUP BY path, cause, policy_id
HAVING NOT bool_and((
        due.whole_loss = claim.whole_loss AND abs(amount::DECIMAL(30, 2) * 10000 - due.whole_loss * share) <= 100
    ) IS TRUE)
    OR abs(sum(amount) * 10000 - any_value(due.whole_loss) * sum(share)) >= 100
