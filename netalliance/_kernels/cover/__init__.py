"""Covering: balls, reductions, tiny components, and searches among covers."""
