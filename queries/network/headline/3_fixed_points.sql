-- Who would gain, and who would pay, if an inflated claim took the network from its least fixed point to its greatest:
-- needs: fixed_points_compared
-- behind: mean_gain = from network_fixed_points.gain where structure, firm
SELECT
    firm, sum(gain)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_gain,
    bool_or(least_defaulted <> greatest_defaulted) AS default_differs,
    any_value(structure) AS _structure
FROM network_fixed_points
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
QUALIFY row_number() OVER (ORDER BY abs(mean_gain) DESC, firm) <= 10
ORDER BY mean_gain DESC, firm
