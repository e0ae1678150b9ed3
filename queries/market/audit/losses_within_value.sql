-- No occurrence destroys more than an asset is worth. Where asset values change, a loss is the damage fraction times
-- that day's value.
-- record: all
SELECT loss.path, loss.seq, 'A ground-up loss of ' || ground_up_loss || ' does not fit the asset''s value.' AS detail
FROM insured_loss AS loss
LEFT JOIN (SELECT path, asset_id, insured_id, value AS first_value FROM asset_registered) USING (path, asset_id, insured_id)
ASOF LEFT JOIN asset_values AS held ON held.path = loss.path AND held.asset_id = loss.asset_id AND held.seq < loss.seq
LEFT JOIN asset_struck AS struck ON struck.path = loss.path AND struck.seq = loss.cause
WHERE (first_value > 0 AND ground_up_loss BETWEEN 0 AND if(loss.cause IS NULL, first_value, value)) IS NOT TRUE
    OR abs(ground_up_loss::DOUBLE - damage_fraction * value::DOUBLE) > 0.006 + 1e-14 * value::DOUBLE
UNION ALL
SELECT path, seq, 'This damage led to no loss.'
FROM asset_struck ANTI JOIN (SELECT path, cause AS seq FROM insured_loss) USING (path, seq)
