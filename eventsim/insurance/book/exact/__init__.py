"""What the compound distributions give without simulation. It is a witness, and no event depends on it."""
