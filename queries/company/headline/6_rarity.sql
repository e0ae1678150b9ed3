-- The loss that the fork adds, and how often the parent loses as much beyond its mean:
-- behind: * = from stress_rarity where year, risk
SELECT year, risk, added_loss, probability, return_period FROM stress_rarity ORDER BY year, risk <> 'all', added_loss DESC
