-- Quotes that a calibration could not use, or does not fit.
-- key: calibrated_to
SELECT
    'These quotes could not be used for the calibration, since they never paid, are at the minimum rate on line, or have too few years for a charge for risk: '
        || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || '.'
        || if(count(*) = (SELECT count(*) FROM quote_fit), ' So the technical premiums are not calibrated.', '') AS caution
FROM quote_fit WHERE calibrated IS NULL HAVING count(*) > 0
UNION ALL
SELECT 'Only one quote is used, so it sets the level of the technical premiums, and nothing tests how they change from layer to layer.'
FROM quote_fit HAVING count(calibrated) = 1
UNION ALL
SELECT
    format(
        'The calibrated premiums fit the quotes poorly: from the other quotes, {} would be priced {:+.0f}% off. ',
        arg_max(programme || '.' || treaty, abs(held_out_error_ratio)), 100 * arg_max(held_out_error_ratio, abs(held_out_error_ratio))
    ) || 'Candidates may be as far from the market. See quote_fit, and try another technical_premium.principle.'
FROM quote_fit HAVING max(abs(held_out_error_ratio)) > 0.15
