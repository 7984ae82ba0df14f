"""Summaries, figures, tables and pages, from records alone."""
