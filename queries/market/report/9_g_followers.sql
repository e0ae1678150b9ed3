-- Who follows whom[, on the first path]: the premium that each insurer wrote behind each lead.
-- chart: grid x=lead y=follower value=premium
-- regenerated: SELECT first_path AS path FROM runs
-- needs: line_offered
-- lead: Leading insurer
-- follower: Following insurer
-- premium: Premium (currency)
-- behind: premium = from policy_bound where path, insurer_id, leads=false
WITH lines AS (SELECT path, policy_id, insurer_id, leads, premium FROM policy_bound WHERE path = (SELECT first_path FROM runs))
SELECT
    leading_line.insurer_id AS lead,
    following_line.insurer_id AS follower,
    sum(following_line.premium) AS premium,
    path AS _path,
    follower AS _insurer_id
FROM lines AS leading_line JOIN lines AS following_line USING (path, policy_id)
WHERE leading_line.leads AND NOT following_line.leads
GROUP BY ALL
ORDER BY follower, lead
