"""Readers of the formats that say what they are. Each is ``read(content, reading)``."""
