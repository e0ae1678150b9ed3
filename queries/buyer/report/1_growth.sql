-- Growth by deductible, with 95% intervals.
-- chart: bars label=option value=growth low=growth_low high=growth_high
-- sweep: yes
-- growth: Time-average growth a year (%)
-- behind: growth = from buyer_histories.growth where option
--   is the mean growth of these histories.
-- behind: * = buyer_growth.* where option
SELECT option, growth, growth - 1.96 * growth_se AS growth_low, growth + 1.96 * growth_se AS growth_high
FROM buyer_growth
ORDER BY deductible NULLS LAST, option
