-- Layers without a quote are priced from {quotes} quoted ones, which the calibration fits to within {error_ratio}. Each priced from the others alone is within {held_out_ratio}.
-- headline: yes
-- key: calibrated_to
SELECT count(calibrated) AS quotes, max(abs(error_ratio)) AS error_ratio, max(abs(held_out_error_ratio)) AS held_out_ratio FROM quote_fit
