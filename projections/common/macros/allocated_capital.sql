-- The capital of a whole, allocated to its parts so that the parts add up, with 95% intervals.
-- Its columns are those of `by`, part, mean, capital, capital_low, capital_high, share, stand_alone_capital and
-- natural_premium.
-- $outcomes: A row for each path and `part`, with its `loss` and the columns of `by`.
-- $by = run: The columns that identify each whole. They must include `run`.
-- $level = 0.995: The confidence level of the capital.
-- $measure = 'var': The risk measure, 'var' or 'tvar'.
-- $method = 'co_tvar': The method of allocation: 'co_tvar', 'var_window', 'stand_alone', 'percentile_layer' or
--     'natural'.
-- $method_level = NULL: The confidence level of the allocation, if it differs from that of the capital.
-- $window = 0.25: For 'var_window', the years on each side of the VaR, as a share of the years beyond it.
-- $distortion = (SELECT '' AS run, 0 AS worst_years, 0.0 AS distorted): For 'natural', the distorted probability of
--     each number of worst years.
-- $settings = runs: A row for each run. The five settings above may read its columns.
WITH _settings AS (
    SELECT
        run,
        $measure AS measure,
        ($level)::DOUBLE AS capital_level,
        coalesce($method_level, $level)::DOUBLE AS split_level,
        if($method IN ('co_tvar', 'var_window', 'stand_alone', 'percentile_layer', 'natural'), $method, error('There is no allocation ' || $method)) AS method,
        $window AS half_window
    FROM $settings
),
_paths AS MATERIALIZED (SELECT $by, path, sum(loss)::DOUBLE AS whole FROM $outcomes GROUP BY $by, path),
-- A section of a Sobol run holds whole scramblings.
_sizes AS (
    SELECT $by, all_years, if(scramblings = 1, most, 2 ** floor(log2(greatest(most, 1))))::INTEGER AS sections
    FROM (
        SELECT *, least(floor(all_years * (1 - greatest(capital_level, split_level)) / 2 + 1e-7), 20) AS most
        FROM (SELECT $by, count(*) AS all_years FROM _paths GROUP BY $by) JOIN _settings USING (run)
    )
    JOIN (SELECT run, scramblings FROM {{ scramblings() }}) USING (run)
),
-- Section -1 is all the years. The same allocation on each of the other sections gives the intervals.
_wholes AS NOT MATERIALIZED (
    SELECT $by, path, whole, unnest(if(sections > 1, [-1, path % sections], [-1])) AS section FROM _paths JOIN _sizes USING ($by)
),
_parts AS NOT MATERIALIZED (
    SELECT $by, section, part, loss::DOUBLE AS loss, whole FROM $outcomes JOIN _wholes USING ($by, path)
),
_levels AS (SELECT run, measure, unnest([true, false]) AS is_split, unnest([split_level, capital_level]) AS level FROM _settings),
_whole_samples AS (
    SELECT
        *,
        {{ var_rank(years, level) }} AS split_rank,
        ceil(half_window * years * (1 - level) - 1e-7)::BIGINT AS reach,
        largest[split_rank] AS split_var,
        largest[greatest(split_rank - reach, 1)] AS window_low,
        largest[least(split_rank + reach, years)] AS window_high
    FROM (
        SELECT $by, section, count(*) AS years, favg(whole) AS mean, list_sort(list(whole)) AS largest
        FROM _wholes GROUP BY $by, section
    )
    JOIN _levels USING (run) JOIN (SELECT run, half_window FROM _settings) USING (run)
),
_whole_measures AS (FROM {{ tail_measures(_whole_samples) }}),
_splits AS (
    SELECT $by, section, measure, years, years * (1 - level) AS tail_years, split_var, window_low, window_high, capital + mean AS assets
    FROM _whole_measures WHERE is_split
),
_in_the_tail AS (
    SELECT
        $by,
        section,
        part,
        count(*) AS years,
        favg(loss) AS mean,
        {{ co_tvar(loss, whole - split_var, tail_years) }} AS co_tvar,
        avg(loss) FILTER (whole BETWEEN window_low AND window_high) AS in_window,
        list_sort(list(loss)) AS largest
    FROM _parts JOIN _splits USING ($by, section)
    GROUP BY $by, section, part, tail_years
),
_part_samples AS (FROM _in_the_tail JOIN _levels USING (run)),
_alone AS (
    SELECT
        $by,
        section,
        part,
        any_value(mean) AS mean,
        any_value(co_tvar) AS co_tvar,
        any_value(in_window) AS in_window,
        any_value(capital) FILTER (is_split) AS alone_at_split,
        any_value(capital) FILTER (NOT is_split) AS stand_alone_capital
    FROM {{ tail_measures(_part_samples) }} GROUP BY $by, section, part
),
-- Each total that occurs, with the part's share of it, and its mean share of the years that reach it.
_totals AS (
    SELECT
        $by,
        section,
        part,
        whole,
        count(*) AS alike,
        sum(loss) / alike / whole AS fraction,
        sum(alike) OVER worst AS worst_here,
        sum(alike * fraction) OVER worst / worst_here AS fraction_above,
        lead(whole, 1, 0) OVER worst AS below
    FROM _parts SEMI JOIN (SELECT run FROM _settings WHERE method IN ('percentile_layer', 'natural')) USING (run)
    WHERE whole > 0 GROUP BY $by, section, part, whole
    WINDOW worst AS (PARTITION BY $by, section, part ORDER BY whole DESC)
),
_weighted_totals AS (
    SELECT *, distorted - lag(distorted, 1, 0) OVER (PARTITION BY $by, section, part ORDER BY whole DESC) AS weight
    FROM (
        SELECT *, round(worst_here * all_years / years)::BIGINT AS worst_years
        FROM _totals JOIN _splits USING ($by, section) JOIN _sizes USING ($by)
    )
    LEFT JOIN $distortion USING (run, worst_years)
),
_by_layer AS (
    SELECT
        $by,
        section,
        part,
        sum(fraction_above * greatest(least(whole, split_var) - below, 0)) AS part_of_var,
        sum(if(measure = 'var', 0, fraction * alike * greatest(whole - split_var, 0) / tail_years)) AS part_of_excess,
        sum(fraction * least(whole, assets) * weight) AS priced,
        sum(fraction * least(whole, assets) * alike / years) AS paid
    FROM _weighted_totals GROUP BY $by, section, part
),
_weights AS (
    SELECT
        $by,
        section,
        part,
        mean,
        stand_alone_capital,
        if(method = 'natural' AND assets IS NOT NULL, coalesce(priced, 0), NULL) AS natural_premium,
        CASE
            WHEN assets IS NULL THEN NULL
            WHEN method = 'co_tvar' THEN co_tvar - mean
            WHEN method = 'var_window' THEN in_window - mean
            WHEN method = 'percentile_layer' THEN coalesce(part_of_var + part_of_excess, 0) - mean
            WHEN method = 'natural' THEN coalesce(priced - paid, 0)
            ELSE alone_at_split
        END AS weight
    FROM _alone JOIN _splits USING ($by, section) JOIN (SELECT run, method FROM _settings) USING (run)
    LEFT JOIN _by_layer USING ($by, section, part)
),
_shares AS (
    SELECT
        *,
        count(*) OVER book AS parts,
        CASE
            WHEN weight IS NULL THEN NULL
            WHEN abs(sum(weight) OVER book) >= 0.005 THEN weight / sum(weight) OVER book
            WHEN sum(mean) OVER book > 0 THEN mean / sum(mean) OVER book
            ELSE 1 / count(*) OVER book
        END AS share,
        share * whole_capital AS capital
    FROM _weights
    JOIN (SELECT $by, section, capital AS whole_capital FROM _whole_measures WHERE NOT is_split) USING ($by, section)
    WINDOW book AS (PARTITION BY $by, section)
),
-- Student's t at 97.5%, by degrees of freedom.
_margins AS (
    SELECT
        $by,
        part,
        count(*) - 1 AS freedom,
        [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179, 2.16, 2.145, 2.131, 2.12, 2.11, 2.101, 2.093][freedom]
            * sqrt(avg((in_section - capital) ** 2) / freedom) AS margin
    FROM (SELECT $by, part, capital AS in_section FROM _shares WHERE section >= 0)
    JOIN (SELECT $by, part, capital FROM _shares WHERE section < 0) USING ($by, part)
    GROUP BY $by, part
),
-- A sole part has the interval of the whole.
_sole_parts AS (SELECT $by, path, whole AS loss FROM _paths SEMI JOIN (FROM _shares WHERE parts = 1) USING ($by)),
_sole_bounds AS (
    SELECT $by, capital_low AS whole_low, capital_high AS whole_high
    FROM {{ risk_measures(_sole_parts, [$by], $level, $measure, $settings) }}
)
SELECT
    $by,
    part,
    mean,
    capital,
    if(parts > 1, capital - margin, whole_low) AS capital_low,
    if(parts > 1, capital + margin, whole_high) AS capital_high,
    share,
    stand_alone_capital,
    natural_premium
FROM _shares LEFT JOIN _margins USING ($by, part) LEFT JOIN _sole_bounds USING ($by)
WHERE section < 0
