-- The cheapest programme is {programme}, which recovers {expected_recovery} a year for {premium} of premiums and reinstatements, net of commission.
-- paper: first
-- behind: * = from treaty_layers where programme
SELECT programme, premium - expected_cost AS expected_recovery, premium FROM programme_costs QUALIFY count(total_cost) OVER () = 0 ORDER BY expected_cost, programme
