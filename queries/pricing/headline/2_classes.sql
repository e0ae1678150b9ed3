-- The classes:
-- behind: * = class_pricing.* where class
SELECT class, capital, premium, capital_to_premium, target_combined_ratio, target_loss_ratio FROM class_pricing ORDER BY class
