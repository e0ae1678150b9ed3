-- The worst paths grouped into stories by their main risks, with a typical path for each story.
-- paper: appendix
-- chart: table
SELECT outcome, story, share, paths, typical_path, loss FROM company_stories ORDER BY outcome = 'ruin', outcome, story = 'other', share DESC
