-- Each treaty that an insurer bought, year by year. Amounts are for the part placed. Without `[reinsurance.market]`,
-- this view needs a run that records every event.
-- insurer: The insurer's number.
-- programme: The programme's name.
-- treaty: The treaty's name in the programme.
-- part: The part placed, from 0 to 1.
-- premium: The premium, including reinstatement premiums and less commission.
-- expected: The recovery expected in its rating. It is NULL if the premium is given and there is no
--     `[reinsurance.market]`.
-- actual: What reinsurers owed.
-- occurrences: The number of occurrences for which reinsurers owed anything.
-- order: path, year, insurer, treaty
WITH placed AS (
    SELECT run, path, day // 360 + 1 AS year, insurer_id AS insurer, treaty, sum(part) / 10000 AS part
    FROM treaty_placed ANTI JOIN programme_chosen USING (run) GROUP BY run, path, year, insurer, treaty
),
flows AS (
    SELECT
        run, path, day // 360 + 1 AS year, insurer_id AS insurer, treaty, sum(rated)::DOUBLE AS rated, sum(amount) AS premium,
        sum(recovery)::DOUBLE AS recovery, count(*) FILTER (recovery > 0) AS occurrences
    FROM (
        SELECT run, path, day, insurer_id, treaty, premium AS rated FROM treaty_rated
        UNION ALL BY NAME SELECT run, path, day, insurer_id, treaty, amount FROM reinsurance_premium_charged
        UNION ALL BY NAME SELECT run, path, day, insurer_id, treaty, recovery FROM occurrence_ceded
    )
    GROUP BY run, path, year, insurer, treaty
),
priced AS (
    SELECT
        run, path, day // 360 + 1 + later AS year, insurer_id AS insurer,
        fsum(expected_loss::DOUBLE * if(later = 1, day % 360, 360 - day % 360) ORDER BY seq)
            / nullif(fsum(premium::DOUBLE * if(later = 1, day % 360, 360 - day % 360) ORDER BY seq), 0) AS loss_ratio
    FROM (FROM policy_bound SEMI JOIN treaty_rated USING (run)), (VALUES (0), (1)) AS years(later)
    GROUP BY run, path, year, insurer
)
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, programme, treaty, part / 10000 AS part, premium,
    expected_recovery AS expected, recovery AS actual, occurrences
FROM treaty_accounted
UNION ALL
SELECT
    run, path, year, insurer, programme, treaty, part, coalesce(premium, 0),
    (part * rated * CASE
        WHEN (terms ->> 'premium') IS NOT NULL THEN NULL
        WHEN type = 'quota_share' THEN coalesce(loss_ratio, 0) / (1 - (terms ->> 'ceding_commission')::DOUBLE)
        ELSE 1 / (1 + (scenario ->> '$.reinsurance.loading')::DOUBLE)
    END)::DECIMAL(38, 2),
    (part * coalesce(recovery, 0))::DECIMAL(38, 2), occurrences
FROM placed
JOIN flows USING (run, path, year, insurer, treaty)
JOIN programmes_held USING (run, path, year, insurer)
JOIN outward_terms USING (run, year, programme, treaty)
LEFT JOIN priced USING (run, path, year, insurer)
JOIN eras USING (run)
WHERE year * 360 - 1 BETWEEN first_day AND last_day
