-- The growth that one company can expect (time average), against the growth of the mean of many (ensemble average).
-- chart: bars label=option value=growth colour=average
-- growth: Growth a year (%)
-- behind: growth = from buyer_histories.growth where option
--   is an average of the growth of these histories.
SELECT
    option, unnest(['time average', 'ensemble average', 'mean of survivors', 'median']) AS average,
    unnest([growth, growth_ensemble, growth_survivors, growth_median]) AS growth
FROM (SELECT * FROM buyer_growth ORDER BY deductible NULLS LAST, option)
