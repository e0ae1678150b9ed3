-- How many independent scramblings each run's intervals come from. Path p belongs to number p % scramblings.
-- It is 1 where the paths themselves are independent, or are too few for Sobol sampling to have tied them much.
SELECT run, if(paths >= 32 AND (scenario ->> '$.sampling') = 'sobol', 16, 1) AS scramblings, first_path, paths FROM runs
