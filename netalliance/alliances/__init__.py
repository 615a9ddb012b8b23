"""The public functions that find, enumerate and check alliances."""
