-- What each treaty recovered in each year in which it paid, after any discount. Its columns are those of treaty_year_closed, and present_value.
SELECT * EXCLUDE (discounted), coalesce(discounted, recovery::DOUBLE) AS present_value
FROM treaty_year_closed
LEFT JOIN (SELECT run, path, programme, treaty, fsum(present_value) AS discounted FROM recoveries_discounted GROUP BY ALL) USING (run, path, programme, treaty)
