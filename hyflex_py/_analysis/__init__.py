"""Indicators and statistics, from records alone."""
