"""What the heuristic methods are made of."""
