-- How well the calibrated technical premiums fit the quotes, in a run with `technical_premium.calibrated_to`.
-- programme: The quote's programme.
-- treaty: The treaty.
-- quoted: Its quoted premium.
-- technical: Its technical premium before calibration.
-- calibrated: The same afterwards. It is NULL for a quote that was not used: one that never paid, or is at the minimum rate on line.
-- error_ratio: The calibrated premium over the quoted one, less 1.
-- held_out_error_ratio: The same when only the other quotes are fitted, which is the fairer test.
-- market: Its type and its classes.
-- multiple: What the technical premiums of that market are multiplied by.
-- parameter: The principle's fitted parameter, or else the fitted cost of capital.
-- order: programme, treaty
SELECT
    run,
    programme,
    treaty,
    quoted,
    technical,
    calibrated,
    calibrated / quoted - 1 AS error_ratio,
    held_out / quoted - 1 AS held_out_error_ratio,
    market,
    multiple,
    parameter
FROM fitted_quotes
