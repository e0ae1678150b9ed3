-- The triangle's residuals. Orange cells grew more than the factor expects, and a diagonal of one colour is a calendar effect.
-- paper: appendix
-- chart: heat x=development y=origin value=residual panel=class
-- development: Development that the ratio leads to
-- origin: Origin
-- residual: Standard deviations
SELECT class, origin, development, residual, age_to_age, is_used
FROM reserve_triangle SEMI JOIN largest_classes USING (class)
WHERE residual IS NOT NULL
ORDER BY class, place, development
