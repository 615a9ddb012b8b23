"""Covering programs: their rows, their reductions, their components, and connection."""
