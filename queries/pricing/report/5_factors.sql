-- Limit and deductible factors.
-- chart: lines x=amount y=factor colour=class panel=kind
-- amount: Amount (currency)
-- factor: Factor
-- behind: * = rating_factors.* where class, kind
SELECT kind, class, amount::DOUBLE AS amount, factor FROM rating_factors ORDER BY kind DESC, class, amount
