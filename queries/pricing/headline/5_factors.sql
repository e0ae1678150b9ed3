-- Limit and deductible factors (up to 20):
-- needs: factor_derived
SELECT class, kind, amount, factor FROM rating_factors ORDER BY class, kind DESC, amount LIMIT 20
