-- In year 1, the classes' losses add up to the company's, risk by risk.
WITH classes AS (
    SELECT path, [sum(premium), sum(catastrophe), sum(reserve), sum(credit)] AS losses FROM class_run_off GROUP BY path
)
SELECT path, seq, 'The classes do not add up to the risks of year 1.' AS detail
FROM year_attributed LEFT JOIN classes USING (path)
WHERE day < 360 AND coalesce(losses, [0, 0, 0, 0]) IS DISTINCT FROM [premium, catastrophe, reserve, credit]
