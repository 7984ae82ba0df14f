"""Readers of benchmark files and of planners' tables."""
