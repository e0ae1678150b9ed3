-- Each treaty's recoveries over all the years, and what they would cost on their own.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- years: How many years the run has.
-- paying_years: In how many it pays.
-- exhausted_years: In how many its cover is exhausted.
-- mean: Its mean recovery a year.
-- sd: The standard deviation, over all the years.
-- reinstatement_rate: The mean price of its reinstatements, as a multiple of its premium.
-- reinstatement_rate_sd: The standard deviation of that.
-- capital: What it needs on its own: the capital measure less the mean, with a floor where a VaR does not see it.
-- loaded: The mean with its charge for risk; NULL with too few years for one. Both of these are after any discount.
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
