-- Capital relief against expected cost, for each programme.
-- chart: points x=expected_cost y=relief colour=programme
-- expected_cost: Expected cost a year (currency)
-- relief: Capital saved (currency)
-- behind: * = underwriting_result.* where programme
SELECT programme, expected_cost, relief FROM programme_costs WHERE relief IS NOT NULL AND NOT EXISTS (FROM search_candidates) ORDER BY rank, programme
