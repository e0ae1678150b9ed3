-- The figures that `diff --steps` follows by default, in order.
SELECT unnest(['risk_pricing.expected_return', 'risk_pricing.capital', 'risk_pricing.premium_for_target', 'class_pricing.capital']) AS figure
