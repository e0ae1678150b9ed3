-- Each class's run-off on each path, year by year.
-- class: The class.
-- year: The year after the valuation, from 1.
-- paid: The year's payments.
-- reserve: The reserve, as re-estimated at the year's end.
-- loss: The payments plus the change in the reserve; negative for a release.
-- order: path, class, year
SELECT run, path, class_name AS class, day // 360 + 1 AS year, paid, reserve, loss
FROM reserve_year_closed

-- defines: run_off_entries
SELECT
    path,
    seq,
    class_name AS class,
    day // 360 + 1 AS year,
    origin,
    item,
    amount,
    if(item = 'change in reserve', 0, amount) AS paid
FROM (
    SELECT path, seq, class_name, day, origin, 'payments' AS item, amount - calendar_effect AS amount FROM claims_paid
    UNION ALL
    SELECT path, seq, class_name, day, origin, 'calendar effect', calendar_effect FROM claims_paid WHERE calendar_effect <> 0
    UNION ALL
    SELECT path, seq, class_name, day, origin, 'change in reserve', change FROM reserve_revised
)

-- explains: paid, loss
SELECT path, seq, class, year, origin, item, paid, amount AS loss FROM run_off_entries

-- explains: reserve
-- one: year
SELECT path, seq, class_name AS class, day // 360 + 1 AS year, origin, reserve FROM reserve_revised
