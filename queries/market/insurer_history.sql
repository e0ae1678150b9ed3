-- How did one insurer fare, year by year?
-- run: Optional. The run's name.
-- insurer: Optional. The insurer's number; 1 by default.
-- path: Optional. The path; 0 by default.
SELECT run, year, policies, capital.premium, claims, closing
FROM capital JOIN underwriting USING (run, path, year, insurer)
WHERE run = coalesce($run, run) AND path = coalesce($path, 0) AND insurer = coalesce($insurer, 1)
ORDER BY run, year
