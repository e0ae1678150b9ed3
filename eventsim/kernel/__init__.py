"""Events, agents, the queue and keyed chance. Knows no insurance and no database."""
