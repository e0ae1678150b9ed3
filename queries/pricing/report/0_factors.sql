-- No class holds capital. The loss curves give {factors} limit and deductible factors.
-- behind: factors = from rating_factors
SELECT count(*) AS factors FROM rating_factors HAVING NOT EXISTS (SELECT * FROM class_pricing)
