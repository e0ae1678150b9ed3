-- Each asset's value, from the event that set it.
-- asset_id: The asset.
-- value: What it was worth from then on.
-- order: path, asset_id, seq
-- record: all
SELECT run, path, seq, day, asset_id, value FROM asset_registered
UNION ALL
SELECT run, path, seq, day, asset_id, value FROM asset_revalued
