-- The markets for reinsurance and for catastrophe bonds, year by year.
-- cover: `reinsurance` or `catastrophe_bonds`.
-- multiple: Premium over the loss that the suppliers expected.
-- share: The share of the layers that was placed.
-- limits: The limits that were sold.
-- premium: The premium for those limits.
-- expected_recoveries: What the suppliers expected to pay.
-- recoveries: What the suppliers paid.
-- unpaid: What was due, but exceeded the suppliers' capital.
-- capital: The suppliers' capital at the year's end.
-- order: path, year, cover
SELECT run, path, day // 360 + 1 AS year, cover, multiple, share, limits, premium, expected_recoveries, recoveries, unpaid, capital
FROM supplier_year_closed
