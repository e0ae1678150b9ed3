-- With an inception date, each path begins on that date, one year after the previous path.
-- record: all
SELECT path, began.seq, 'The year does not begin at the inception.' AS detail
FROM (SELECT path FROM year_end) LEFT JOIN treaty_year_began AS began USING (path), (SELECT scenario ->> 'inception' AS inception FROM eras)
QUALIFY right(date, 5) IS DISTINCT FROM inception
    OR TRY_CAST(date[:-7] AS BIGINT) - path <> mode(TRY_CAST(date[:-7] AS BIGINT) - path) OVER ()
