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
-- loaded: The mean with its charge for risk; NULL with too few years for one.
-- order: programme, treaty
WITH paid AS (
    SELECT
        run, programme, treaty, count(*) AS closed_years, count_if(recovery > 0) AS paying_years, sum(recovery)::DOUBLE AS total,
        sum(recovery::DOUBLE ** 2) AS squares, sum(reinstatement_rate) AS rates, sum(reinstatement_rate ** 2) AS rate_squares,
        count_if(exhausted) AS exhausted_years, list_sort(list(recovery::DOUBLE)) AS recoveries
    FROM treaty_year_closed GROUP BY run, programme, treaty
),
distorted AS (
    SELECT run, programme, treaty, sum(width * distorted) AS distorted
    FROM (
        SELECT run, programme, treaty, row_number() OVER worst AS worst_years, (recovery - lead(recovery, 1, 0) OVER worst)::DOUBLE AS width
        FROM treaty_year_closed SEMI JOIN (SELECT run FROM treaty_settings WHERE principle <> 'standard_deviation') USING (run)
        WINDOW worst AS (PARTITION BY run, programme, treaty ORDER BY recovery DESC)
    )
    JOIN distortion USING (run, worst_years)
    GROUP BY run, programme, treaty
),
figures AS (
    SELECT
        *, coalesce(total, 0) / years AS mean, sqrt(greatest(coalesce(squares, 0) / years - mean ** 2, 0)) AS sd,
        coalesce(rates, 0) / years AS rate, coalesce(closed_years, 0) AS listed,
        greatest(ceil(years * level - 1e-7)::BIGINT - (years - listed), 0) AS rank, if(rank > 0, recoveries[rank], 0) AS var,
        -- A VaR does not see a remote layer. This TVaR does, and is below the VaR of any usual tail with a variance.
        -- It counts for less in a treaty that often pays, where the VaR serves and is steadier.
        if(measure = 'var', level ** 4, level) AS tail_level,
        greatest(ceil(years * tail_level - 1e-7)::BIGINT - (years - listed), 0) AS tail_rank,
        if(tail_rank > 0, recoveries[tail_rank], 0) AS threshold,
        threshold + coalesce(list_sum(recoveries[tail_rank + 1:]) - (listed - tail_rank) * threshold, 0) / years / (1 - tail_level) AS tvar,
        if(years * (1 - level) >= 1 - 1e-7, greatest(var - mean, (tvar - mean) * if(measure = 'var', 1 - coalesce(paying_years, 0) / years / 2, 1), 0), NULL) AS capital
    FROM (SELECT run, programme, treaty FROM treaty_terms)
    JOIN (SELECT run, years, measure, level, cost_of_capital FROM treaty_settings) USING (run)
    LEFT JOIN paid USING (run, programme, treaty)
)
SELECT
    run, programme, treaty, years, coalesce(paying_years, 0)::BIGINT AS paying_years,
    coalesce(exhausted_years, 0)::BIGINT AS exhausted_years, mean, sd, rate AS reinstatement_rate,
    sqrt(greatest(coalesce(rate_squares, 0) / years - rate ** 2, 0)) AS reinstatement_rate_sd, capital,
    CASE WHEN principle IS NULL THEN mean + cost_of_capital * capital WHEN principle = 'standard_deviation' THEN mean + parameter * sd
        WHEN parameter IS NOT NULL THEN coalesce(distorted, 0) END AS loaded
FROM figures LEFT JOIN premium_principle USING (run) LEFT JOIN distorted USING (run, programme, treaty)
