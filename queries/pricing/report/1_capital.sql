-- Capital by class.
-- chart: bars label=class value=capital
-- capital: Capital (currency)
-- behind: capital = class_pricing.capital where class
SELECT class, capital FROM class_pricing WHERE capital IS NOT NULL ORDER BY capital DESC, class
