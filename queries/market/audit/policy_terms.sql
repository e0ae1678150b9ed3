-- A policy runs for 360 days, from a quarter day if there is a calendar. Each layer of an asset has only one policy at
-- a time.
-- record: all
SELECT path, policy.seq, 'Policy ' || policy_id || ' has a wrong term, overlaps another, or does not expire on time.' AS detail
FROM policy_bound AS policy
LEFT JOIN policy_expired AS expired USING (path, policy_id, insurer_id)
QUALIFY expiry_day <> policy.day + 360
    OR (leads AND policy.day < lag(expiry_day) OVER (PARTITION BY path, asset_id, layer ORDER BY policy.seq))
    OR expired.day IS DISTINCT FROM if(expiry_day <= (SELECT max(day) FROM year_end), expiry_day, NULL)
    OR (policy.day % 90 <> 0 AND (SELECT bool_or((scenario ->> 'calendar') IS NOT NULL) FROM eras))
