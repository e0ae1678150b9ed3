-- How concentrated the market is: the three largest insurers' share[, as a median over the paths].
-- chart: lines x=year y=share colour=of
-- year: Year
-- share: Share of the market (%)
-- behind: share = from underwriting.{figure} where year by insurer
--   is the share of the three largest insurers. With several paths, it is the median of each path's share.
WITH years AS (
    SELECT
        year, list_sum(max(premium, 3))::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS of_premium,
        list_sum(max(led, 3)) / nullif(sum(led), 0) AS of_leads
    FROM underwriting GROUP BY path, year
)
SELECT
    year, unnest(['policies led', 'premium']) AS "of", unnest([median(of_leads), median(of_premium)]) AS share,
    unnest(['led', 'premium']) AS _figure
FROM years GROUP BY year
ORDER BY year, "of"
