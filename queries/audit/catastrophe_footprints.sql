-- A catastrophe does the same fraction of damage to every asset in its territory, and none elsewhere.
-- model: market
-- record: all
WITH due AS (
    SELECT path, storm.seq AS cause, storm.day, insured_id, damage_fraction * sum_insured::DOUBLE AS damage
    FROM loss_event AS storm JOIN insured_registered USING (path, territory)
),
done AS (
    SELECT path, cause, day, insured_id, sum(ground_up_loss)::DOUBLE AS damage
    FROM insured_loss WHERE cause IS NOT NULL GROUP BY ALL
)
SELECT path, cause AS seq, 'Insured ' || insured_id || ' did not suffer the damage that this catastrophe implies.' AS detail
FROM due FULL JOIN done USING (path, cause, day, insured_id)
WHERE (abs(due.damage - done.damage) <= 0.006 + 1e-14 * due.damage) IS NOT TRUE
