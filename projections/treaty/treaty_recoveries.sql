-- Each treaty's recoveries over all the years, and their price on a stand-alone basis.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- years: How many years the run has.
-- paying_years: The number of years in which it pays.
-- exhausted_years: The number of years in which its cover is exhausted.
-- mean: Its mean recovery a year.
-- sd: The standard deviation of its annual recovery, over all the years.
-- reinstatement_rate: The mean price of its reinstatements, as a multiple of its premium.
-- reinstatement_rate_sd: The standard deviation of that multiple.
-- capital: The stand-alone capital for its recoveries, after any discounting: the risk measure less the mean. A floor
--     applies if the treaty pays too rarely to show in a VaR.
-- loaded: The mean recovery plus the charge for risk, after any discounting; NULL with too few years to measure that
--     charge.
-- order: programme, treaty
WITH paid AS (
    SELECT
        run, programme, treaty, count_if(recovery > 0) AS paying_years, count_if(exhausted) AS exhausted_years, sum(recovery)::DOUBLE AS total,
        sum(recovery::DOUBLE ** 2) AS squares, sum(reinstatement_rate) AS rates, sum(reinstatement_rate ** 2) AS rate_squares
    FROM treaty_year_closed GROUP BY run, programme, treaty
)
SELECT
    run, programme, treaty, years, coalesce(paying_years, 0)::BIGINT AS paying_years, coalesce(exhausted_years, 0)::BIGINT AS exhausted_years,
    coalesce(total, 0) / years AS mean, sqrt(greatest(coalesce(squares, 0) / years - mean ** 2, 0)) AS sd,
    coalesce(rates, 0) / years AS reinstatement_rate,
    sqrt(greatest(coalesce(rate_squares, 0) / years - reinstatement_rate ** 2, 0)) AS reinstatement_rate_sd, capital, loaded
FROM treaty_prices JOIN (SELECT run, paths AS years FROM runs) USING (run) LEFT JOIN paid USING (run, programme, treaty)
