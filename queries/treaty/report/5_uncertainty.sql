-- Gross capital with and without parameter uncertainty.
-- chart: bars label=parameters value=capital
-- needs: uncertainty_measured
-- capital: Capital (currency)
-- behind: capital = from parameter_uncertainty
SELECT unnest(['at the estimates', 'uncertain']) AS parameters, unnest([capital_at_estimates, capital]) AS capital
FROM parameter_uncertainty WHERE added_capital IS NOT NULL
