-- A catastrophe reaches every insurer that is exposed to its peril. Before the insurer's own random variation, the loss
-- is the exposure times the damage fraction.
-- record: all
WITH due AS (
    SELECT storm.path, storm.seq AS cause, insurer_id, exposure, exposure * damage_fraction AS loss
    FROM catastrophe_struck AS storm
    JOIN exposure_measured AS held ON held.path = storm.path AND held.peril = storm.peril AND held.day = storm.day // 360 * 360
)
SELECT path, cause AS seq, 'The claims of insurer ' || insurer_id || ' do not follow from its exposure.' AS detail
FROM due FULL JOIN catastrophe_claimed USING (path, cause, insurer_id)
WHERE (abs(market_share_loss - loss) <= 0.01 + loss / 10 ** 12 AND amount BETWEEN 0 AND exposure * (1 + 10 ** -12)) IS NOT TRUE
