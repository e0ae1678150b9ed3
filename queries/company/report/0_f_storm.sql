-- Before reinsurance, a year's catastrophe losses are as large as those that the fork adds in about 1 year in {years}.
-- paper: first
-- headline: yes
SELECT round(return_period)::BIGINT AS years FROM stress_rarity WHERE risk = 'gross_catastrophes' ORDER BY added_loss DESC LIMIT 1
