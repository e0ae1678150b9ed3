-- Limit and deductible factors from each class's loss curve.
-- class: The class.
-- kind: `limit` or `deductible`.
-- amount: The limit or the deductible.
-- factor: The expected loss, relative to the expected loss at the first limit with no deductible.
-- order: class, kind DESC, amount
SELECT run, class_name AS class, kind, amount, factor FROM factor_derived
