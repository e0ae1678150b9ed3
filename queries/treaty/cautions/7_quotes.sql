-- Quotes that a calibration could not use, or does not fit.
-- key: calibrated_to
SELECT
    'These quotes could not be used for the calibration, since their layers never paid, are at the minimum rate on line, or have too few years to measure a charge for risk: '
        || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || '.'
        || if(count(*) = (SELECT count(*) FROM quote_fit), ' So the technical premiums are not calibrated.', '') AS caution
FROM quote_fit WHERE calibrated IS NULL HAVING count(*) > 0
UNION ALL
SELECT 'No two quotes are for the same type of layer on the same classes, so each is matched exactly, and nothing tests how prices change up a tower.'
FROM quote_fit HAVING count(calibrated) = count(DISTINCT market) AND count(calibrated) > 0
UNION ALL
SELECT
    'These quotes are below the recoveries that the run expects, so buying more such cover appears to make a profit: '
        || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || '. Check the losses against the reinsurers'' view of them.'
FROM quote_fit JOIN treaty_layers USING (programme, treaty) WHERE expected_cost < 0 HAVING count(*) > 0
UNION ALL
SELECT 'There is no quote for ' || string_agg(market, ', or for ' ORDER BY market) || ', so those technical premiums are scaled by the mean of the other markets'' multiples.'
FROM (
    SELECT DISTINCT
        type || ' on ' || array_to_string(list_sort(list_distinct(coalesce((terms -> 'classes')::VARCHAR[], (SELECT list(class) FROM class_premiums)))), ', ') AS market
    FROM treaty_terms SEMI JOIN (FROM treaty_prices WHERE premium_basis = 'calibrated') USING (programme, treaty)
)
ANTI JOIN quote_fit USING (market) HAVING count(*) > 0
UNION ALL
SELECT
    format(
        'The calibrated premiums fit the quotes poorly: priced from the other quotes alone, {} would be {:+.0f}% off its quote. ',
        arg_max(programme || '.' || treaty, abs(held_out_error_ratio)), 100 * arg_max(held_out_error_ratio, abs(held_out_error_ratio))
    ) || 'The prices of candidates may be as far from the market''s. See the view quote_fit, and try another technical_premium.principle.'
FROM quote_fit HAVING max(abs(held_out_error_ratio)) > 0.15
