-- The run used all its paths before it reached the precision asked for.
-- key: precision
SELECT
    format('The run has used all its {:,} paths, and has not reached the precision of {:g}%: ', paths, 100 * wanted)
        || if(reached IS NULL, 'they give no interval for the capital under ' || programme, format('the capital under {} is known to within {:.2f}%', programme, 100 * reached))
        || '. Raise paths, or ask for less precision.' AS caution
FROM precision_reached JOIN runs USING (run) WHERE coalesce(reached > wanted, true) ORDER BY reached DESC NULLS FIRST, programme LIMIT 1
