-- The reinsurers' capital[, on the first path].
-- chart: lines x=year y=closing colour=reinsurer
-- needs: reinsurer_year_closed
-- year: Year
-- closing: Capital (currency)
-- behind: closing = reinsurers.closing where path, year, reinsurer
SELECT year, 'reinsurer ' || reinsurer AS reinsurer, closing, path AS _path, reinsurers.reinsurer AS _reinsurer
FROM reinsurers
WHERE path = (SELECT min(first_path) FROM runs)
ORDER BY reinsurers.reinsurer, year
