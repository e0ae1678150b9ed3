-- Layers without a quote are priced by calibrating to {quotes} quoted layers. The calibration matches those quotes to within {error_ratio}, or to within {held_out_ratio} when each is priced from the other quotes alone.
-- headline: yes
-- key: calibrated_to
-- behind: * = from quote_fit
SELECT count(calibrated) AS quotes, max(abs(error_ratio)) AS error_ratio, max(abs(held_out_error_ratio)) AS held_out_ratio FROM quote_fit
