-- Which catastrophes cost most, and how much of the damage was insured and paid?
-- run: Optional. The run's name.
-- top: Optional. How many to list; 20 by default.
-- record: all
WITH claimed AS (
    SELECT run, path, claim.cause AS seq, sum(settled.amount) AS claims, sum(unpaid) AS unpaid
    FROM claim_notified AS claim
    JOIN (SELECT run, path, cause AS seq, amount, unpaid FROM claim_settled) AS settled USING (run, path, seq)
    GROUP BY ALL
),
by_cause AS (
    SELECT
        run, path, cause AS seq, sum(ground_up_loss) AS ground_up_loss, coalesce(sum(claims), 0) AS claims,
        coalesce(sum(unpaid), 0) AS unpaid
    FROM insured_loss LEFT JOIN claimed USING (run, path, seq)
    WHERE cause IS NOT NULL GROUP BY run, path, cause
)
SELECT run, path, seq, day // 360 + 1 AS year, peril, damage_fraction, ground_up_loss, claims, unpaid
FROM loss_event JOIN by_cause USING (run, path, seq)
WHERE run = coalesce($run, run)
ORDER BY ground_up_loss DESC, run, path, seq
LIMIT coalesce($top, 20)
