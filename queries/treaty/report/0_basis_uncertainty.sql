-- The uncertainty of the parameters adds {added_capital} ({added_capital_low} to {added_capital_high}) to gross capital, which is {capital_at_estimates} at their estimates.
-- headline: yes
-- needs: uncertainty_measured
SELECT added_capital, added_capital_low, added_capital_high, capital_at_estimates FROM parameter_uncertainty
