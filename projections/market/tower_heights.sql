-- The height of each asset's tower.
-- asset_id: The asset.
-- tower: How many layers it has.
-- order: path, asset_id
-- record: all
SELECT run, path, asset_id, max(layer) AS tower FROM coverage_requested WHERE cause IS NULL GROUP BY run, path, asset_id
