-- The risk margin of all the classes together is {risk_margin}.
-- paper: first
-- headline: yes
-- key: risk_margin
-- behind: risk_margin = from reserve_risk_margin
SELECT sum(cost) AS risk_margin FROM reserve_risk_margin WHERE class IS NULL
