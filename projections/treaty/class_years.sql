-- Each class's net loss in each year, under each programme.
-- programme: The programme; `gross` for no reinsurance.
-- class: The class.
-- net: Its claims less recoveries.
-- order: path, programme, class
-- one: programme
SELECT run, path, programme, class_name AS class, net FROM class_year_closed SEMI JOIN treaty_settings USING (run)
UNION ALL
SELECT run, path, programme, classes[1], net
FROM programme_year_closed
JOIN (SELECT run, json_keys(scenario, '$.classes') AS classes FROM eras SEMI JOIN treaty_settings USING (run)) USING (run)
WHERE len(classes) = 1

-- explains: net
SELECT path, seq, class_name AS class, 'claims' AS item, amount AS net FROM claim_occurred

-- explains: net
SELECT path, seq, programme, treaty, class_name AS class, 'recoveries' AS item, -amount AS net FROM recovery_made
