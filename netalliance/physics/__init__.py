"""The public functions of the paper's physics on one graph."""
