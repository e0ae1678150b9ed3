-- The scenario's limit on the number of insurers held entry back.
SELECT printf(
    '%.0f%% of would-be entrants were turned away by the limit entry.most_insurers, which holds prices up. Raise that limit.',
    100 * sum(turned_away) / sum(turned_away + entrants)
) AS caution
FROM industry_year_closed
HAVING sum(turned_away) > sum(entrants) / 10
