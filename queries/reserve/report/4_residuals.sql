-- The triangle's residuals. Orange cells grew by more than the development factor predicts, and a diagonal of one colour is a calendar-year effect.
-- paper: appendix
-- chart: heat x=development y=origin value=residual panel=class
-- development: Development at the end of the step
-- origin: Origin
-- residual: Standard deviations
-- behind: residual, age_to_age = reserve_triangle.* where class, origin, development
SELECT class, origin, development, residual, age_to_age, is_used
FROM reserve_triangle SEMI JOIN largest_classes USING (class)
WHERE residual IS NOT NULL
ORDER BY class, place, development
