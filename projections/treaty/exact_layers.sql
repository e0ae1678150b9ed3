-- Each treaty's expected amounts, calculated without simulation in a run with `exact = true`. An amount that cannot be
-- calculated is NULL.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- expected_recovery: Its mean recovery a year.
-- premium: Its premium; for a swing-rated treaty, the mean premium.
-- error: How far off any of these amounts may be, through numerical error.
-- expected_reinstatement_premium: Its mean reinstatement premium a year.
-- commission: Its mean commission, of all kinds.
-- note: Why any amount is NULL.
-- order: programme, treaty
SELECT
    run, programme, treaty, any_value(value) FILTER (figure = 'expected_recovery') AS expected_recovery,
    any_value(value) FILTER (figure = 'premium') AS premium, max(error) AS error,
    any_value(value) FILTER (figure = 'expected_reinstatement_premium') AS expected_reinstatement_premium,
    any_value(value) FILTER (figure = 'commission') AS commission, string_agg(DISTINCT note, ' ' ORDER BY note) AS note
FROM exact_figures WHERE treaty IS NOT NULL GROUP BY run, programme, treaty
