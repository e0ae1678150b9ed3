-- The price of this programme is {basis}, not a quote.
-- paper: first
-- key: title
SELECT if(bool_or(premium_basis = 'calibrated'), 'estimated from the quotes for other layers', 'a technical premium') AS basis
FROM treaty_layers
WHERE premium_basis NOT IN ('given', 'swing', 'proportional') AND programme = coalesce(
    (SELECT any_value(programme) FROM programme_search WHERE rank = 1),
    (SELECT arg_min(programme, rank) FROM underwriting_result, treaty_settings WHERE programme <> 'gross' OR baseline = 'gross')
)
HAVING count(*) > 0
