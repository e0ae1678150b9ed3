-- An insurer whose capital falls below 0 fails, and an insurer that has failed or withdrawn writes no more business.
-- record: all
WITH stops AS (SELECT path, insurer_id, day FROM insurer_failed UNION ALL SELECT path, insurer_id, day FROM insurer_left)
SELECT path, seq, 'Insurer ' || insurer_id || ' wrote business in run-off.' AS detail
FROM book_written JOIN stops USING (path, insurer_id)
WHERE book_written.day > stops.day
UNION ALL
SELECT result.path, seq, 'Insurer ' || result.insurer_id || ' went on without capital.'
FROM result_struck AS result
ANTI JOIN stops ON stops.path = result.path AND stops.insurer_id = result.insurer_id AND stops.day <= result.day
WHERE capital < 0
