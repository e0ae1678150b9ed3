-- How well the calibrated premiums fit the quotes.
-- chart: bars label=layer value=premium colour=price
-- key: calibrated_to
-- premium: Premium (currency)
-- behind: premium = from quote_fit where programme, treaty
SELECT programme || ': ' || treaty AS layer, unnest(['quoted', 'calibrated', 'from the other quotes']) AS price,
    unnest([quoted, calibrated, quoted * (1 + held_out_error_ratio)]) AS premium, programme AS _programme, treaty AS _treaty
FROM (SELECT * FROM quote_fit ORDER BY programme, treaty LIMIT 15)
