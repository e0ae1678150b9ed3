-- The tail test passes if and only if the 1-in-500 loss is within the allowed multiple of the 1-in-200 loss.
-- needs: TailTested
SELECT path, seq, 'The tail test of insurer ' || insurer_id || ' is misreported.' AS detail
FROM (
    SELECT *, loss_500::DOUBLE - (scenario ->> '$.exposure.tail_ratio')::DOUBLE * loss_200::DOUBLE AS excess
    FROM tail_tested JOIN eras ON day BETWEEN first_day AND last_day
)
WHERE loss_500 < loss_200 OR (abs(excess) > 0.01 AND passed <> (excess < 0))
