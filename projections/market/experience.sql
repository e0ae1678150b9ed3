-- Each insured's attritional damage, and the experience factor that it led to.
-- insured: The insured's number.
-- damage: Attritional damage in the year.
-- experience: The factor on its attritional price from then on.
-- order: path, year, insured
-- record: all
SELECT run, path, day // 360 + 1 AS year, insured_id AS insured, coalesce(damage, 0) AS damage, experience
FROM experience_rated
LEFT JOIN (
    SELECT run, path, day // 360 * 360 + 359 AS closing_day, insured_id, sum(ground_up_loss) AS damage
    FROM insured_loss ANTI JOIN (SELECT run, path, seq AS cause FROM loss_event) USING (run, path, cause)
    GROUP BY run, path, closing_day, insured_id
) AS losses(run, path, day) USING (run, path, day, insured_id)
