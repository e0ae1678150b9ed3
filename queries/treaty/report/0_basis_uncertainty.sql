-- Parameter uncertainty adds {added_capital} (95% interval {added_capital_low} to {added_capital_high}) to gross capital. With every parameter at its estimate, gross capital is {capital_at_estimates}.
-- headline: yes
-- needs: uncertainty_measured
-- behind: * = from parameter_uncertainty
SELECT added_capital, added_capital_low, added_capital_high, capital_at_estimates FROM parameter_uncertainty
