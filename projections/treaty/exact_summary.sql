-- The columns of `treaty_summary`, calculated without simulation in a run with `exact = true`. The intervals show
-- numerical error, not sampling error.
-- programme: The programme; `gross` for no reinsurance.
-- mean: The mean annual net loss.
-- sd: The standard deviation of the annual net loss.
-- var_99: The value at risk at 99%, taken as the lower quantile.
-- tvar_99: The expected shortfall at 99%.
-- var_995: The value at risk at 99.5%, taken as the lower quantile.
-- tvar_995: The expected shortfall at 99.5%.
-- capital: The scenario's risk measure less the mean.
-- relief: Gross capital less this programme's capital.
-- relief_share: Relief over gross capital.
-- error: How far off any of these amounts may be, through numerical error.
-- note: Why any amount is NULL.
-- order: programme <> 'gross', programme
WITH figures AS (
    SELECT
        run, programme, map(list(figure), list(value)) AS amounts, map(list(figure), list(error)) AS errors, max(error) AS error,
        string_agg(DISTINCT note, ' ' ORDER BY note) AS note
    FROM exact_figures WHERE treaty IS NULL GROUP BY run, programme
)
SELECT
    run, programme, amounts['mean'] AS mean, amounts['sd'] AS sd, amounts['var_99'] AS var_99, amounts['tvar_99'] AS tvar_99,
    amounts['var_995'] AS var_995, amounts['tvar_995'] AS tvar_995, amounts['capital'] AS capital, amounts['relief'] AS relief,
    amounts['relief'] / nullif(amounts['capital'] + amounts['relief'], 0) AS relief_share,
    amounts['mean'] - errors['mean'] AS mean_low, amounts['mean'] + errors['mean'] AS mean_high,
    amounts['var_99'] - errors['var_99'] AS var_99_low, amounts['var_99'] + errors['var_99'] AS var_99_high,
    amounts['tvar_99'] - errors['tvar_99'] AS tvar_99_low, amounts['tvar_99'] + errors['tvar_99'] AS tvar_99_high,
    amounts['var_995'] - errors['var_995'] AS var_995_low, amounts['var_995'] + errors['var_995'] AS var_995_high,
    amounts['tvar_995'] - errors['tvar_995'] AS tvar_995_low, amounts['tvar_995'] + errors['tvar_995'] AS tvar_995_high,
    amounts['capital'] - errors['capital'] AS capital_low, amounts['capital'] + errors['capital'] AS capital_high,
    amounts['relief'] - errors['relief'] AS relief_low, amounts['relief'] + errors['relief'] AS relief_high,
    error, note
FROM figures
