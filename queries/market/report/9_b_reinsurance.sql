-- The reinsurers' premium and claims[, as means over the paths].
-- chart: lines x=year y=amount colour=flow
-- needs: reinsurer_year_closed
-- year: Year
-- amount: Amount a year (currency)
-- behind: amount = mean of reinsurers.{flow} where year
SELECT
    year, unnest(['premium', 'claims']) AS flow, unnest([sum(premium), sum(claims)])::DOUBLE / count(DISTINCT path) AS amount
FROM reinsurers GROUP BY year
ORDER BY year, flow DESC
