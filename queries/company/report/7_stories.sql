-- The stories, each with a typical path to explain.
-- paper: appendix
-- chart: table
SELECT outcome, story, share, paths, typical_path, loss FROM company_stories ORDER BY outcome = 'ruin', outcome, story = 'other', share DESC
