-- Who leads for whom[, on the first path]: the share of each {client}'s policies that each insurer led, for the first 30 {client}s at most.
-- chart: grid x=insurer y=number value=share
-- regenerated: SELECT first_path AS path FROM runs
-- insurer: Leading insurer
-- number: Client
-- share: Share of the client's policies (%)
-- behind: share = from policy_bound where path, insurer_id, broker_id, insured_id, leads=true
WITH led AS (
    SELECT path, insurer_id, broker_id, insured_id, count(DISTINCT broker_id) OVER () > 1 AS by_broker
    FROM policy_bound
    WHERE leads AND path = (SELECT first_path FROM runs)
)
SELECT
    if(by_broker, 'broker', 'insured') AS client,
    if(by_broker, broker_id, insured_id) AS number,
    insurer_id AS insurer,
    count(*) / sum(count(*)) OVER (PARTITION BY number) AS share,
    path AS _path,
    insurer_id AS _insurer_id,
    if(by_broker, number, NULL) AS _broker_id,
    if(by_broker, NULL, number) AS _insured_id
FROM led
GROUP BY path, by_broker, number, insurer_id
QUALIFY dense_rank() OVER (ORDER BY number) <= 30
ORDER BY number, insurer
