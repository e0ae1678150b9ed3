-- The quotes against the technical premiums, before and after calibration:
-- key: calibrated_to
-- behind: * = from quote_fit where programme, treaty
SELECT programme, treaty, quoted, technical, calibrated, error_ratio, held_out_error_ratio FROM quote_fit ORDER BY programme, treaty
