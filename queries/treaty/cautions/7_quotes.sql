-- Quotes that a calibration could not use, or does not fit.
-- key: calibrated_to
SELECT
    'These quotes could not be used for the calibration, since they never paid, are at the minimum rate on line, or have too few years for a charge for risk: '
        || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || '.'
        || if(count(*) = (SELECT count(*) FROM quote_fit), ' So the technical premiums are not calibrated.', '') AS caution
FROM quote_fit WHERE calibrated IS NULL HAVING count(*) > 0
UNION ALL
SELECT 'No two quotes are for one type of layer on the same classes, so each is matched exactly, and nothing tests how prices change up a tower.'
FROM quote_fit HAVING count(calibrated) = count(DISTINCT market) AND count(calibrated) > 0
UNION ALL
SELECT
    'These quotes are below what the run expects them to recover, so more of such cover seems a gift: '
        || string_agg(programme || '.' || treaty, ', ' ORDER BY programme, treaty) || '. Check the losses against the reinsurers'' view of them.'
FROM quote_fit JOIN treaty_layers USING (programme, treaty) WHERE expected_cost < 0 HAVING count(*) > 0
UNION ALL
SELECT 'There is no quote for ' || string_agg(market, ', or for ' ORDER BY market) || ', so its prices take the mean of the other markets'' multiples.'
FROM (
    SELECT DISTINCT
        type || ' on ' || array_to_string(list_sort(list_distinct(coalesce((terms -> 'classes')::VARCHAR[], (SELECT list(class) FROM class_premiums)))), ', ') AS market
    FROM treaty_terms SEMI JOIN (FROM treaty_prices WHERE premium_basis = 'calibrated') USING (programme, treaty)
)
ANTI JOIN quote_fit USING (market) HAVING count(*) > 0
UNION ALL
SELECT
    format(
        'The calibrated premiums fit the quotes poorly: from the other quotes, {} would be priced {:+.0f}% off. ',
        arg_max(programme || '.' || treaty, abs(held_out_error_ratio)), 100 * arg_max(held_out_error_ratio, abs(held_out_error_ratio))
    ) || 'Candidates may be as far from the market. See quote_fit, and try another technical_premium.principle.'
FROM quote_fit HAVING max(abs(held_out_error_ratio)) > 0.15
