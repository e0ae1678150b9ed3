-- The classes hold {capital} of capital, and no risks are priced.
-- behind: capital = class_pricing.capital
SELECT sum(capital) AS capital FROM class_pricing HAVING count(*) > 0 AND NOT EXISTS (SELECT * FROM risk_pricing)
