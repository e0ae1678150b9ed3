-- Market share by kind of insurer[, over all paths].
-- chart: lines x=year y=share colour=kind
-- year: Year
-- share: Share of premium (%)
-- behind: share = from underwriting.premium where year by insurer
--   is the share of this premium that insurers of one kind wrote. The view insurers has each one's kind.
SELECT year, kind, sum(premium)::DOUBLE / nullif(sum(sum(premium)) OVER (PARTITION BY year), 0)::DOUBLE AS share
FROM underwriting JOIN insurers USING (run, path, insurer)
GROUP BY year, kind
ORDER BY year, min(insurer)
