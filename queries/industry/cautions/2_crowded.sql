-- Entry that the scenario's limit held back.
SELECT printf(
    '%.0f%% of those who wanted to enter found no room, so entry.most_insurers holds prices up. Raise it.',
    100 * sum(turned_away) / sum(turned_away + entrants)
) AS caution
FROM industry_year_closed
HAVING sum(turned_away) > sum(entrants) / 10
