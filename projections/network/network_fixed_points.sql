-- The firms whose outcome differs between the least and the greatest fixed point. Only an inflated claim can move the
-- network from one to the other. The view is empty unless the run compared the fixed points.
-- firm: The firm.
-- gain: Its end equity at the greatest fixed point, less its end equity at the least. Both start from the period's
--     opening equity.
-- least_end_equity: Its end equity at the least fixed point.
-- greatest_end_equity: Its end equity at the greatest fixed point.
-- least_received: What it receives at the least fixed point.
-- greatest_received: What it receives at the greatest fixed point.
-- least_defaulted: Whether it defaults at the least fixed point.
-- greatest_defaulted: Whether it defaults at the greatest fixed point.
-- structure: The version of the network.
-- period: The period, from 1.
-- order: path, period, structure, gain DESC, firm
SELECT
    run, path, firm, greatest_end_equity - least_end_equity AS gain, least_end_equity, greatest_end_equity,
    least_received, greatest_received, least_paid < least_owed AS least_defaulted,
    greatest_paid < greatest_owed AS greatest_defaulted, structure, day // 360 + 1 AS period
FROM fixed_points_compared
WHERE gain <> 0 OR least_defaulted <> greatest_defaulted
