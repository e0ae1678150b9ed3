-- How many independent scramblings each run's intervals come from. Path p belongs to number p % scramblings.
-- The number is 1 if the paths are independent, or are too few for Sobol sampling to have made them very dependent.
SELECT run, if(paths >= 32 AND (scenario ->> '$.sampling') = 'sobol', 16, 1) AS scramblings, first_path, paths FROM runs
