-- How well the calibrated technical premiums fit the quotes, in a run with `technical_premium.calibrated_to`.
-- programme: The quote's programme.
-- treaty: The treaty.
-- quoted: Its quoted premium.
-- technical: Its technical premium before calibration.
-- calibrated: Its technical premium after calibration. It is NULL for a quote that was not used, because the layer
--     never paid or is at the minimum rate on line.
-- error_ratio: The calibrated premium over the quoted premium, less 1.
-- held_out_error_ratio: The error ratio when the calibration uses only the other quotes, which is the fairer test.
-- market: The layer's type and classes.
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
