-- Capital allocated to each class.
-- chart: bars label=class value=capital colour=programme
-- capital: Allocated capital (currency)
-- behind: capital = class_capital.capital where programme, class
SELECT class, programme, capital FROM class_capital WHERE capital IS NOT NULL AND (SELECT count(*) FROM class_premiums) > 1
ORDER BY programme <> 'gross', programme, class
