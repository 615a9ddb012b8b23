"""Measurements of netalliance. Run them from the root of a checkout."""
