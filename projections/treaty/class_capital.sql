-- Each programme's capital, allocated to the classes so that it adds up, with 95% intervals.
-- programme: The programme; `gross` for none.
-- class: The class.
-- capital: Its part of the capital.
-- premium: Its gross premium, if given.
-- capital_to_premium: Capital over premium.
-- share: Its part as a fraction.
-- stand_alone_capital: The capital that it would need by itself.
-- diversification_benefit: That less its allocated capital.
-- mean: Its mean net loss.
-- natural_premium: With the natural allocation: its part of the distortion's premium for the whole.
-- note: Why its capital exceeds its stand-alone capital, if it does.
-- order: programme <> 'gross', programme, class
-- one: programme
WITH settings AS (
    SELECT *, least(floor(years * (1 - greatest(level, allocation_level)) / 2 + 1e-7), 20)::INTEGER AS sections
    FROM treaty_settings JOIN (SELECT run, count(*) AS classes FROM class_premiums GROUP BY run) USING (run)
),
-- Section -1 is all the years. The same allocation on each of the other sections gives the intervals.
wholes AS NOT MATERIALIZED (
    SELECT run, path, programme, net AS whole, unnest(if(sections > 1 AND classes > 1, [-1, path % sections], [-1])) AS section
    FROM programme_year_closed JOIN settings USING (run)
),
parts AS NOT MATERIALIZED (SELECT * FROM class_years JOIN wholes USING (run, path, programme)),
totals AS (
    SELECT
        run, programme, section, len(losses) AS held, held * (1 - allocation_level) AS tail_years,
        ceil(held * allocation_level - 1e-7)::BIGINT AS rank, ceil("window" * tail_years - 1e-7)::BIGINT AS reach,
        losses[rank] AS var, losses[greatest(rank - reach, 1)] AS window_low, losses[least(rank + reach, held)] AS window_high,
        var + if(measure = 'var', 0, (coalesce(list_sum(losses[rank + 1:]), 0)::DOUBLE - (held - rank) * var::DOUBLE) / tail_years) AS assets,
        ceil(held * level - 1e-7)::BIGINT AS place,
        if(held * (1 - level) < 1 - 1e-7, NULL, losses[place] - mean + if(measure = 'var', 0,
            (coalesce(list_sum(losses[place + 1:]), 0)::DOUBLE - (held - place) * losses[place]::DOUBLE) / held / (1 - level))) AS total_capital
    FROM (SELECT run, programme, section, avg(whole) AS mean, list_sort(list(whole)) AS losses FROM wholes GROUP BY run, programme, section)
    JOIN settings USING (run)
),
-- Years that tie with the VaR share what is left of the tail equally.
in_the_tail AS (
    SELECT
        run, programme, section, class, avg(net) AS mean, count_if(whole > var) AS years_beyond,
        (coalesce(sum(net) FILTER (whole > var), 0) + (tail_years - years_beyond) * avg(net) FILTER (whole = var)) / tail_years AS co_tvar,
        avg(net) FILTER (whole BETWEEN window_low AND window_high) AS in_window, list_sort(list(net::DOUBLE)) AS losses, tail_years, held
    FROM parts JOIN totals USING (run, programme, section)
    GROUP BY run, programme, section, class, tail_years, held
),
alone AS (
    SELECT
        run, programme, section, class, purpose, ceil(held * level - 1e-7)::BIGINT AS rank,
        if(held * (1 - level) < 1 - 1e-7, NULL, losses[rank] - mean
            + if(measure = 'var', 0, (list_sum(losses[rank + 1:]) - (held - rank) * losses[rank]) / held / (1 - level))) AS capital
    FROM in_the_tail
    JOIN (SELECT run, measure, unnest(['capital', 'allocation']) AS purpose, unnest([level, allocation_level]) AS level FROM settings) USING (run)
),
-- Each total that occurs, with the class's part of it, and its mean part of the years that reach it.
outcomes AS (
    SELECT
        run, programme, section, class, whole::DOUBLE AS total, count(*) AS alike, sum(net)::DOUBLE / alike / total AS fraction,
        sum(alike) OVER worst AS worst_years, sum(alike * fraction) OVER worst / worst_years AS fraction_above, lead(total, 1, 0) OVER worst AS below
    FROM parts SEMI JOIN (SELECT run FROM settings WHERE allocation IN ('percentile_layer', 'natural')) USING (run)
    WHERE whole > 0 GROUP BY run, programme, section, class, whole
    WINDOW worst AS (PARTITION BY run, programme, section, class ORDER BY total DESC)
),
by_layer AS (
    SELECT
        run, programme, section, class, sum(fraction_above * greatest(least(total, var) - below, 0)) AS part_of_var,
        sum(if(measure = 'var', 0, fraction * alike * greatest(total - var, 0) / tail_years)) AS part_of_excess,
        sum(fraction * least(total, assets) * weight) AS natural_premium, sum(fraction * least(total, assets) * alike / held) AS paid
    FROM (
        SELECT
            outcomes.*, var, assets, held, measure, tail_years,
            distorted - lag(distorted, 1, 0) OVER (PARTITION BY outcomes.run, programme, section, class ORDER BY total DESC) AS weight
        FROM outcomes JOIN totals USING (run, programme, section) JOIN settings USING (run)
        LEFT JOIN distortion ON distortion.run = outcomes.run AND distortion.worst_years = round(outcomes.worst_years * years / held)::BIGINT
    )
    GROUP BY run, programme, section, class
),
weights AS (
    SELECT
        run, programme, section, class, mean, own.capital AS stand_alone_capital, sections, classes,
        if(allocation = 'natural' AND tail_years >= 1 - 1e-7, coalesce(natural_premium, 0), NULL) AS natural_part,
        CASE WHEN tail_years < 1 - 1e-7 THEN NULL WHEN allocation = 'co_tvar' THEN co_tvar - mean
            WHEN allocation = 'var_window' THEN in_window - mean WHEN allocation = 'percentile_layer' THEN coalesce(part_of_var + part_of_excess, 0) - mean
            WHEN allocation = 'natural' THEN coalesce(natural_premium - paid, 0) ELSE split.capital END AS weight
    FROM in_the_tail
    JOIN settings USING (run)
    JOIN (SELECT * FROM alone WHERE purpose = 'capital') AS own USING (run, programme, section, class)
    JOIN (SELECT * FROM alone WHERE purpose = 'allocation') AS split USING (run, programme, section, class)
    LEFT JOIN by_layer USING (run, programme, section, class)
),
shares AS (
    SELECT
        *, CASE WHEN abs(sum(weight) OVER book) >= 0.005 THEN weight / sum(weight) OVER book WHEN weight IS NULL THEN NULL
            WHEN sum(mean) OVER book > 0 THEN mean / sum(mean) OVER book ELSE 1 / count(*) OVER book END AS share,
        share * total_capital AS allocated
    FROM weights JOIN totals USING (run, programme, section) WINDOW book AS (PARTITION BY run, programme, section)
),
-- Student's t at 97.5%, by degrees of freedom.
margins AS (
    SELECT
        run, programme, class, count(*) - 1 AS freedom,
        [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179, 2.16, 2.145, 2.131, 2.12, 2.11, 2.101, 2.093][freedom]
            * sqrt(avg((part.allocated - whole.allocated) ** 2) / freedom) AS margin
    FROM (SELECT * FROM shares WHERE section >= 0) AS part JOIN (SELECT * FROM shares WHERE section < 0) AS whole USING (run, programme, class)
    GROUP BY run, programme, class
)
SELECT
    run, programme, class, allocated AS capital, premium, allocated / premium AS capital_to_premium, share, stand_alone_capital,
    stand_alone_capital - allocated AS diversification_benefit, shares.mean, natural_part AS natural_premium,
    if(classes > 1, allocated - margin, summary.capital_low) AS capital_low, if(classes > 1, allocated + margin, summary.capital_high) AS capital_high,
    if(allocated > stand_alone_capital + 0.005 * abs(total_capital) + 0.01, 'Above its stand-alone capital, which is on another measure than the allocation.', NULL) AS note
FROM shares JOIN treaty_summary AS summary USING (run, programme) JOIN class_premiums USING (run, class)
LEFT JOIN margins USING (run, programme, class)
WHERE section < 0

-- defines: allocation_weights
-- The allocation's years, scaled as it is so that the classes' capital adds up.
WITH bounds AS (
    SELECT
        programme, allocation, years * (1 - allocation_level) AS tail_years, ceil(years * allocation_level - 1e-7)::BIGINT AS rank,
        ceil("window" * tail_years - 1e-7)::BIGINT AS reach, losses[rank] AS var, losses[greatest(rank - reach, 1)] AS low,
        losses[least(rank + reach, years)] AS high
    FROM (SELECT programme, list_sort(list(net)) AS losses FROM programme_year_closed GROUP BY programme), treaty_settings
),
chosen AS (
    SELECT
        path, programme,
        CASE WHEN allocation = 'var_window' THEN 1 / count(*) OVER own WHEN net > var THEN 1 / tail_years
            ELSE (1 - count_if(net > var) OVER own / tail_years) / count_if(net = var) OVER own END AS weight
    FROM programme_year_closed JOIN bounds USING (programme)
    WHERE CASE allocation WHEN 'co_tvar' THEN net >= var WHEN 'var_window' THEN net BETWEEN low AND high
        ELSE error('Only the allocations co_tvar and var_window are made of a few years. Explain treaty_summary.capital by class.') END
    WINDOW own AS (PARTITION BY programme)
)
SELECT path, programme, class, weight, mean, capital / nullif(sum(weight * net) OVER (PARTITION BY programme, class) - mean, 0) AS scale
FROM chosen JOIN class_years USING (path, programme) JOIN class_capital USING (programme, class)

-- explains: capital
-- of: class_years.net
SELECT path, programme, class, weight * scale AS capital FROM allocation_weights

-- explains: capital
-- of: class_capital.mean
-- when: grouped
SELECT programme, class, any_value(-scale) AS capital FROM allocation_weights GROUP BY ALL

-- explains: capital
-- when: listed
SELECT programme, class, 'less the mean' AS item, any_value(-mean * scale) AS capital FROM allocation_weights GROUP BY ALL

-- explains: mean
-- of: class_years.net
SELECT path, programme, class, 1 / years AS mean FROM class_years, treaty_settings
