-- Each treaty's annual figures, with the probability that it pays:
-- behind: discounted = treaty_layers.discounted_recovery where programme, treaty
-- behind: probability = treaty_layers.attachment_probability where programme, treaty
-- behind: * = treaty_layers.* where programme, treaty
SELECT
    programme, treaty, expected_recovery,
    if(bool_or(discounted_recovery <> expected_recovery) OVER (), discounted_recovery, NULL) AS discounted,
    attachment_probability AS probability, premium, expected_cost
FROM treaty_layers ANTI JOIN search_candidates USING (programme)
ORDER BY programme, treaty
