-- What `diff` compares over the whole run: the tails.
-- model: treaty
SELECT programme || ' ' || name AS measure, value
FROM (SELECT programme, var_995, tvar_995, capital FROM treaty_summary) UNPIVOT (value FOR name IN (var_995, tvar_995, capital))
ORDER BY measure
