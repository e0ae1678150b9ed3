-- Each treaty, in a year:
SELECT programme, treaty, expected_recovery, attachment_probability, premium, expected_cost
FROM treaty_layers ANTI JOIN search_candidates USING (programme)
ORDER BY programme, treaty
