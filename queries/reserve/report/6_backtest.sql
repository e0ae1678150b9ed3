-- The backtest: how many classes' actual outcomes fell in each tenth of their simulated distribution. If the distributions are right, the bars are level.
-- chart: bars label=tenth value=classes
-- key: as_at
-- classes: Classes
-- behind: classes = from reserve_backtest.percentile
SELECT format('{} to {}%', 10 * place, 10 * place + 10) AS tenth, count(class) AS classes
FROM range(10) AS tenths(place) LEFT JOIN reserve_backtest ON least(floor(10 * percentile), 9) = place
WHERE (SELECT count(*) FROM reserve_backtest) >= 20
GROUP BY place
ORDER BY place
