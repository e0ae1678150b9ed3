-- The claims on a policy stop at its sum insured.
-- model: market
-- record: all
SELECT path, claims.seq, 'Claims on policy ' || policy_id || ' come to ' || total || ', above its limit.' AS detail
FROM (SELECT path, policy_id, max(seq) AS seq, sum(amount) AS total FROM claim_settled GROUP BY ALL) AS claims
JOIN policy_bound USING (path, policy_id)
WHERE total > sum_insured
