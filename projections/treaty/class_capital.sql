-- Each programme's capital, allocated to the classes so that the parts add up, with 95% intervals. `capital.basis` says
-- whether this is the capital for the claims or for the underwriting result.
-- programme: The programme; `gross` for no reinsurance.
-- class: The class.
-- capital: The capital allocated to the class.
-- premium: The class's gross premium, if given.
-- capital_to_premium: Capital over premium.
-- share: The class's share of the programme's capital.
-- stand_alone_capital: The capital that the class would need by itself.
-- diversification_benefit: Stand-alone capital less allocated capital.
-- mean: The class's mean net loss.
-- natural_premium: With the natural allocation, the class's part of the distortion premium for the whole book.
-- note: Why the allocated capital exceeds the stand-alone capital, if it does.
-- order: programme <> 'gross', programme, class
-- one: programme
WITH losses AS NOT MATERIALIZED (SELECT run, path, programme, class AS part, loss FROM class_losses),
allocated AS (
    SELECT * RENAME (part AS class), sum(capital) OVER (PARTITION BY run, programme) AS total_capital
    FROM {{ allocated_capital(losses, [run, programme], level, measure, allocation, allocation_level, "window", distortion, treaty_settings) }}
)
SELECT
    run, programme, class, capital, premium, capital / premium AS capital_to_premium, share, stand_alone_capital,
    stand_alone_capital - capital AS diversification_benefit, net AS mean, natural_premium, capital_low, capital_high,
    if(capital > stand_alone_capital + 0.005 * abs(total_capital) + 0.01, 'Above its stand-alone capital, which is on another measure than the allocation.', NULL) AS note
FROM allocated JOIN class_premiums USING (run, class)
JOIN (SELECT run, programme, class, avg(net) AS net FROM class_years GROUP BY ALL) USING (run, programme, class)

-- defines: allocation_weights
-- The years that the allocation uses, with the scale that makes the classes' capital add up.
WITH wholes AS (SELECT path, programme, sum(loss) AS whole FROM class_losses GROUP BY path, programme),
bounds AS (
    SELECT
        programme, allocation, years * (1 - allocation_level) AS tail_years, {{ var_rank(years, allocation_level) }} AS rank,
        ceil("window" * tail_years - 1e-7)::BIGINT AS reach, losses[rank] AS var, losses[greatest(rank - reach, 1)] AS low,
        losses[least(rank + reach, years)] AS high
    FROM (SELECT programme, list_sort(list(whole)) AS losses FROM wholes GROUP BY programme), treaty_settings
),
chosen AS (
    SELECT
        path, programme,
        CASE WHEN allocation = 'var_window' THEN 1 / count(*) OVER own WHEN whole > var THEN 1 / tail_years
            ELSE (1 - count_if(whole > var) OVER own / tail_years) / count_if(whole = var) OVER own END AS weight
    FROM wholes JOIN bounds USING (programme)
    WHERE CASE allocation WHEN 'co_tvar' THEN whole >= var WHEN 'var_window' THEN whole BETWEEN low AND high
        ELSE error('Only the allocations co_tvar and var_window are made of a few years. Explain treaty_summary.capital by class.') END
    WINDOW own AS (PARTITION BY programme)
)
SELECT path, programme, class, weight, mean, capital / nullif(sum(weight * loss) OVER (PARTITION BY programme, class) - mean, 0) AS scale
FROM chosen JOIN class_losses USING (path, programme) JOIN (SELECT programme, class, capital FROM class_capital) USING (programme, class)
JOIN (SELECT programme, class, avg(loss) AS mean FROM class_losses GROUP BY ALL) USING (programme, class)

-- explains: capital
-- of: class_losses.loss
SELECT path, programme, class, weight * scale AS capital FROM allocation_weights

-- explains: capital
-- of: class_losses.loss
-- when: grouped
SELECT path, programme, class, -scale / years AS capital
FROM (SELECT programme, class, any_value(scale) AS scale FROM allocation_weights GROUP BY ALL) JOIN class_years USING (programme, class), treaty_settings

-- explains: capital
-- when: listed
SELECT programme, class, 'less the mean' AS item, any_value(-mean * scale) AS capital FROM allocation_weights GROUP BY ALL

-- explains: mean
-- of: class_years.net
SELECT path, programme, class, 1 / years AS mean FROM class_years, treaty_settings
