-- An aggregate that gives a list of quantiles of the solvency ratio. A solvent company that needs no capital ranks
-- above all others. A quantile is NULL if it falls on a company that needs no capital, whether solvent or ruined.
-- $own_funds: Each path's own funds.
-- $capital: Its capital.
-- $levels: The list of levels.
list_transform(
    quantile_disc(if($capital > 0, ($own_funds) / $capital, if($own_funds < 0, '-inf', 'inf')::DOUBLE), $levels),
    lambda point: if(isfinite(point), point, NULL)
)
