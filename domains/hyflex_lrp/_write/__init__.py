"""Exports and drawings."""
