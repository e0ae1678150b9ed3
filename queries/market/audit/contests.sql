-- A broker that shops around gives the lead to the cheapest quote, allowing for loyalty, and signs the cheapest
-- followers first.
-- needs: LeadChosen
-- record: all
WITH terms AS (SELECT first_day, last_day, (scenario ->> '$.shopping.loyalty')::DOUBLE AS loyalty FROM eras),
offers AS (
    SELECT offer.path, offer.seq, offer.submission_id, offer.insurer_id, leads, premium, share, premium * (1 - loyalty * relationship) AS seen
    FROM (SELECT *, true AS leads FROM lead_quoted UNION ALL BY NAME SELECT *, false AS leads FROM line_offered) AS offer
    JOIN slip_shown AS shown ON shown.path = offer.path AND shown.seq = offer.cause
    JOIN terms ON offer.day BETWEEN first_day AND last_day
),
quotes AS (
    SELECT path, submission_id, count(*) AS quoted, min(premium) AS cheapest, min(seen) AS keenest FROM offers WHERE leads GROUP BY ALL
)
SELECT path, chosen.seq, 'The lead of slip ' || submission_id || ' did not go to the keenest quote.' AS detail
FROM lead_chosen AS chosen
LEFT JOIN quotes USING (path, submission_id)
LEFT JOIN (FROM offers WHERE leads) AS winner USING (path, submission_id, insurer_id)
WHERE (seen <= keenest * (1 + 1e-12) AND chosen.quotes = quoted AND lowest_premium = cheapest AND chosen.premium = winner.premium) IS NOT TRUE
UNION ALL
SELECT path, min(seq), 'A follower on slip ' || submission_id || ' was cut back, while a dearer one was signed.'
FROM (FROM offers SEMI JOIN risk_placed USING (path, submission_id) WHERE NOT leads)
LEFT JOIN (SELECT path, policy_id AS submission_id, insurer_id, share AS signed FROM policy_bound) USING (path, submission_id, insurer_id)
GROUP BY path, submission_id
HAVING min(seen) FILTER (coalesce(signed, 0) < share) * (1 + 1e-12) < max(seen) FILTER (signed > 0)
