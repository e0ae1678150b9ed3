-- Before reinsurance, catastrophe losses as large as those that the fork adds come about 1 year in {years}.
-- paper: first
-- headline: yes
-- behind: years = from stress_rarity
SELECT round(return_period)::BIGINT AS years FROM stress_rarity WHERE risk = 'gross_catastrophes' ORDER BY added_loss DESC LIMIT 1
