-- The precision of {wanted}% was reached with {years} paths: every capital is known to within {reached}%.
-- headline: yes
-- key: precision
SELECT format('{:g}', 100 * wanted) AS wanted, format('{:,}', paths) AS years, format('{:.2g}', 100 * max(reached)) AS reached
FROM precision_reached JOIN runs USING (run) GROUP BY precision_reached.wanted, paths HAVING bool_and(coalesce(reached <= precision_reached.wanted, false))
