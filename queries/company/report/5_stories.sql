-- The years that set the one-year capital, grouped by their main risks: each group's share of those years, and its mean losses beyond those expected.
-- chart: bars label=story value=end start=start colour=risk
-- end: Loss beyond the mean (currency)
-- behind: * = from company_stories where outcome=one_year
FROM {{ stacked_stories('one_year') }}
