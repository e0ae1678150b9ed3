-- Limit and deductible factors (up to 20):
-- needs: factor_derived
-- behind: * = rating_factors.* where class, kind
SELECT class, kind, amount, factor FROM rating_factors ORDER BY class, kind DESC, amount LIMIT 20
