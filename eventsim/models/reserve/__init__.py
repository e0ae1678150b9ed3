"""What is still to be paid on past years' claims, and how wrong that may be."""
