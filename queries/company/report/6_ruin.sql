-- What ruins the company: each story's share of the ruined paths, and its mean losses beyond those expected.
-- chart: bars label=story value=end start=start colour=risk
-- end: Loss beyond the mean (currency)
FROM {{ stacked_stories('ruin') }}
