-- A catastrophe damages the assets in its footprint by the fractions that were drawn. Without a footprint, it damages
-- all the assets in its reach equally. It damages no other asset.
-- record: all
WITH reach AS (
    SELECT peril.key AS peril, peril.value ->> 'lines' IS NULL AS all_lines, peril.value ->> '$.lines[*]' AS lines
    FROM eras, json_each(scenario, '$.perils') AS peril WHERE first_day = 0
),
-- A footprint belongs to the next catastrophe of its peril.
footprints AS (
    SELECT drawn.path, drawn.peril, drawn.seq AS drawn_at, storm.seq AS cause, centre, width
    FROM footprint_drawn AS drawn
    ASOF JOIN loss_event AS storm ON storm.path = drawn.path AND storm.peril = drawn.peril AND storm.seq > drawn.seq
),
listed AS (
    SELECT asset.path, footprints.cause, asset_id, damage_fraction AS own_fraction
    FROM asset_in_footprint AS asset
    ASOF JOIN footprints ON footprints.path = asset.path AND footprints.peril = asset.peril AND drawn_at < asset.seq
),
-- An asset's position is known if any footprint has held it.
positions AS (SELECT asset_id, any_value(position) AS position FROM asset_in_footprint GROUP BY asset_id),
in_reach AS (
    SELECT path, storm.seq AS cause, storm.day, asset_id, damage_fraction
    FROM loss_event AS storm JOIN asset_registered USING (path, territory) JOIN reach USING (peril)
    WHERE all_lines OR list_contains(lines, line)
),
struck AS (
    SELECT path, cause, day, asset_id, if(width IS NULL, damage_fraction, own_fraction) AS fraction
    FROM in_reach
    LEFT JOIN footprints USING (path, cause)
    LEFT JOIN listed USING (path, cause, asset_id)
    LEFT JOIN positions USING (asset_id)
    WHERE width IS NULL OR 2 * least(abs(position - centre), 1 - abs(position - centre)) <= width
),
due AS (
    SELECT struck.*, fraction * value::DOUBLE AS damage
    FROM struck ASOF JOIN asset_values AS held ON held.path = struck.path AND held.asset_id = struck.asset_id AND held.seq < cause
),
done AS (
    SELECT path, cause, day, asset_id, sum(ground_up_loss)::DOUBLE AS damage
    FROM insured_loss ANTI JOIN (SELECT path, seq AS cause FROM asset_struck) USING (path, cause)
    WHERE cause IS NOT NULL GROUP BY ALL
)
SELECT path, cause AS seq, 'Asset ' || asset_id || ' did not suffer the damage that this catastrophe implies.' AS detail
FROM due FULL JOIN done USING (path, cause, day, asset_id)
WHERE (abs(due.damage - done.damage) <= 0.006 + 1e-14 * due.damage) IS NOT TRUE
