-- No occurrence destroys more than an asset is worth.
-- model: market
-- record: all
SELECT path, loss.seq, 'A ground-up loss of ' || ground_up_loss || ' is outside 0 to the sum insured.' AS detail
FROM insured_loss AS loss
LEFT JOIN insured_registered USING (path, insured_id)
WHERE (ground_up_loss BETWEEN 0 AND sum_insured) IS NOT TRUE
