-- The components of capital, and how each was treated:
-- needs: component_given
-- behind: capital = from capital_components.amount where status, component
SELECT status, component, sum(amount) AS capital
FROM capital_components
WHERE horizon IS NOT DISTINCT FROM (SELECT any_value(horizon) FROM component_given WHERE counted)
GROUP BY status, component
ORDER BY status <> 'included', status, capital DESC
