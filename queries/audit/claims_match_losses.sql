-- A loss under a policy is claimed up to the cover left, and nothing else is claimed.
-- model: market
-- record: all
WITH covered AS (
    SELECT
        loss.path, loss.seq AS cause, policy_id, insurer_id,
        sum(ground_up_loss) OVER (PARTITION BY loss.path, policy_id ORDER BY loss.seq) AS so_far,
        least(so_far, sum_insured) - least(so_far - ground_up_loss, sum_insured) AS amount
    FROM insured_loss AS loss
    JOIN policy_bound AS policy ON policy.path = loss.path AND policy.insured_id = loss.insured_id
        AND loss.day >= policy.day AND loss.day < expiry_day
),
claimed AS (SELECT path, cause, policy_id, insurer_id, sum(amount) AS amount FROM claim_notified GROUP BY ALL)
SELECT
    path, cause AS seq,
    'This loss gave a claim of ' || coalesce(claimed.amount, 0) || ', and its policy implies '
        || coalesce(covered.amount, 0) || '.' AS detail
FROM covered FULL JOIN claimed USING (path, cause, policy_id, insurer_id)
WHERE coalesce(covered.amount, 0) <> coalesce(claimed.amount, 0) OR claimed.amount <= 0
