-- How each class's run-off ended on each path.
-- class: The class.
-- paid: All its payments after the valuation.
-- ultimate_loss: Those payments, less the reserve at the valuation.
-- one_year_loss: The first year's payments, plus the change in the reserve.
-- order: path, class
SELECT
    run,
    path,
    class_name AS class,
    sum(paid)::DECIMAL(18, 2) AS paid,
    sum(loss)::DECIMAL(18, 2) AS ultimate_loss,
    (sum(loss) FILTER (day < 360))::DECIMAL(18, 2) AS one_year_loss
FROM reserve_year_closed
GROUP BY run, path, class_name

-- explains: paid
-- of: run_off.paid
SELECT path, class, year, 1 AS paid FROM run_off

-- explains: ultimate_loss, one_year_loss
-- of: run_off.loss
SELECT path, class, year, 1 AS ultimate_loss, (year = 1)::INTEGER AS one_year_loss FROM run_off
