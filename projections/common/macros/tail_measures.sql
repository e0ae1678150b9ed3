-- Adds to each row the risk measures of its tail, with 95% intervals. A measure is NULL if there are too few years to
-- reach it.
-- Its columns are var, tvar and capital, each with _low and _high, and sparsity.
-- $tails: Rows with `years`, `mean`, `measure`, `level`, and `largest`: enough of the largest losses, in rising order.
WITH _ranks AS (
    SELECT
        *,
        {{ var_rank(years, level) }} - (years - len(largest)) AS _place,
        ceil(1.96 * sqrt(years * level * (1 - level)))::BIGINT AS _reach
    FROM $tails
),
_quantiles AS (
    SELECT
        * EXCLUDE (largest, _place, _reach),
        if({{ reaches(years, level) }}, largest[_place], NULL) AS var,
        if({{ reaches(years, level) }} AND _place > _reach, largest[_place - _reach], NULL) AS var_low,
        largest[_place + _reach] AS var_high,
        years / (2 * _reach) AS _ranks_to_levels,
        largest[_place + 1:] AS _beyond
    FROM _ranks
),
-- Expected shortfall is VaR plus the mean excess over it, which is right when losses tie.
_excesses AS (
    SELECT
        * EXCLUDE (_beyond, _ranks_to_levels),
        (var_high - var_low) * _ranks_to_levels AS sparsity,
        (coalesce(list_sum(_beyond), 0) - len(_beyond) * var) / years AS _excess,
        if(len(_beyond) > 1, len(_beyond) * (list_var_pop(_beyond) + (list_avg(_beyond) - var) ** 2) / years, NULL) AS _square
    FROM _quantiles
),
_shortfalls AS (
    SELECT
        * EXCLUDE (_excess, _square),
        var + _excess / (1 - level) AS tvar,
        if(_square IS NULL, NULL, 1.96 * sqrt(greatest(_square - _excess ** 2, 0) / years) / (1 - level)) AS _margin
    FROM _excesses
)
SELECT
    * EXCLUDE (_margin),
    tvar - _margin AS tvar_low,
    tvar + _margin AS tvar_high,
    if(measure = 'var', var, tvar) - mean AS capital,
    if(measure = 'var', var_low, tvar - _margin) - mean AS capital_low,
    if(measure = 'var', var_high, tvar + _margin) - mean AS capital_high
FROM _shortfalls
