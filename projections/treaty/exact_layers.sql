-- Each treaty's expected amounts without simulation, in a run with `exact = true`. What cannot be had is NULL.
-- programme: The treaty's programme.
-- treaty: The treaty.
-- expected_recovery: Its mean recovery a year.
-- premium: Its premium; for a swing, the mean.
-- error: How far off any of these amounts may be.
-- expected_reinstatement_premium: The mean paid a year to reinstate it.
-- commission: Its mean commission, of all sorts.
-- note: Why any amount is NULL.
-- order: programme, treaty
SELECT
    run, programme, treaty, any_value(value) FILTER (figure = 'expected_recovery') AS expected_recovery,
    any_value(value) FILTER (figure = 'premium') AS premium, max(error) AS error,
    any_value(value) FILTER (figure = 'expected_reinstatement_premium') AS expected_reinstatement_premium,
    any_value(value) FILTER (figure = 'commission') AS commission, string_agg(DISTINCT note, ' ' ORDER BY note) AS note
FROM exact_figures WHERE treaty IS NOT NULL GROUP BY run, programme, treaty
