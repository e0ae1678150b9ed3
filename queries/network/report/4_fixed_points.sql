-- Who gains and who loses if an inflated claim moves the network to its greatest fixed point: up to 15 firms.
-- needs: fixed_points_compared
-- chart: bars label=firm value=mean_gain
-- mean_gain: Mean gain in end equity (currency)
-- behind: mean_gain = from network_fixed_points.gain where structure, firm
SELECT firm, sum(gain)::DOUBLE / (SELECT max(paths) FROM runs) AS mean_gain, any_value(structure) AS _structure
FROM network_fixed_points
WHERE structure = (SELECT arg_min(structure, seq) FROM period_settled)
GROUP BY firm
QUALIFY row_number() OVER (ORDER BY abs(mean_gain) DESC, firm) <= 15
ORDER BY mean_gain DESC, firm
