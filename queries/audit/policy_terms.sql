-- A policy runs for 360 days and then expires, and an insured has one at a time.
-- model: market
-- record: all
SELECT path, policy.seq, 'Policy ' || policy_id || ' has a wrong term, overlaps another, or does not expire on time.' AS detail
FROM policy_bound AS policy
LEFT JOIN policy_expired AS expired USING (path, policy_id)
QUALIFY expiry_day <> policy.day + 360
    OR policy.day < lag(expiry_day) OVER (PARTITION BY path, policy.insured_id ORDER BY policy.seq)
    OR expired.day IS DISTINCT FROM if(expiry_day <= (SELECT max(day) FROM year_end), expiry_day, NULL)
