-- Capital by insurer[, on the first path].
-- chart: lines x=year y=closing colour=kind each=insurer
-- year: Year
-- closing: Capital (currency)
-- behind: closing = capital.closing where path, year, insurer
SELECT year, insurer, kind, closing, path AS _path
FROM capital JOIN insurers USING (run, path, insurer)
WHERE path = (SELECT min(first_path) FROM runs)
ORDER BY insurer, year
