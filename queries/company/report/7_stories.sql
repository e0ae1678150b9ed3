-- The worst paths grouped into stories by their main risks, with a typical path for each story.
-- paper: appendix
-- chart: table
-- behind: typical_path = company_years where path
-- behind: * = company_stories.* where outcome, story
SELECT outcome, story, share, paths, typical_path, loss, typical_path AS _path
FROM company_stories ORDER BY outcome = 'ruin', outcome, story = 'other', share DESC
