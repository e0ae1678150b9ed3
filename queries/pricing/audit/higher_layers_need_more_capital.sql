-- Within a class, a layer whose attachment and top are at least as high as another's has at least as high a capital
-- factor. Unlimited ground-up cover has a factor of 1.
-- needs: LayerRated
WITH layers AS (
    SELECT path, class_name, attachment, coalesce((attachment + layer_limit)::DOUBLE, 'inf'::DOUBLE) AS top, capital_factor, min(seq) AS seq, min(risk) AS risk
    FROM layer_rated GROUP BY ALL
    UNION ALL
    SELECT DISTINCT path, class_name, 0, 'inf'::DOUBLE, 1, NULL::INTEGER, 'the whole curve' FROM layer_rated
)
SELECT low.path, coalesce(high.seq, low.seq) AS seq, 'The layer of ' || high.risk || ' has a lower factor than that of ' || low.risk || '.' AS detail
FROM layers AS low JOIN layers AS high
    ON high.class_name = low.class_name AND high.attachment >= low.attachment AND high.top >= low.top
WHERE high.capital_factor < low.capital_factor * (1 - 1e-5)
