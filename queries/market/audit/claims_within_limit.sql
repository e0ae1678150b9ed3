-- The claims on a policy stop at its limit. Through rounding, an insurer's share can exceed its part of the limit by a
-- cent per claim.
-- record: all
SELECT path, claims.seq, 'Claims on policy ' || policy_id || ' come to ' || total || ', above its limit.' AS detail
FROM (
    SELECT path, policy_id, insurer_id, max(seq) AS seq, sum(amount) AS total, sum(whole_loss) AS whole, count(*) AS claims
    FROM claim_settled GROUP BY ALL
) AS claims
JOIN policy_bound USING (path, policy_id, insurer_id)
WHERE whole > layer_limit OR total > sum_insured + if(share < 10000, 0.01 * (claims.claims + 1), 0)
