-- Capital by insurer[, on the first path].
-- chart: lines x=year y=closing colour=kind each=insurer
-- year: Year
-- closing: Capital (currency)
SELECT year, insurer, kind, closing
FROM capital JOIN insurers USING (run, path, insurer)
WHERE path = (SELECT min(first_path) FROM runs)
ORDER BY insurer, year
