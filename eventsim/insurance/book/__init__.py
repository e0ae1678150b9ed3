"""One book of business: its losses and its contracts together. A model says who holds it, and for how long."""
