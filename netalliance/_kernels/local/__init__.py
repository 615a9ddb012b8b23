"""Local search: a mean field, min-sum propagation, annealing with penalties, and tabu searches."""
