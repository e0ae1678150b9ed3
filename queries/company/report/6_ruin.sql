-- What ruins the company: the ruined paths grouped by their main risks, with each group's share and its mean losses until ruin.
-- chart: bars label=story value=end start=start colour=risk
-- end: Loss (currency)
-- behind: * = from company_stories where outcome=ruin
FROM {{ stacked_stories('ruin') }}
