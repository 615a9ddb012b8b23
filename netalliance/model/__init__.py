"""The gate to arrays, the rule, the constraints and the result."""
