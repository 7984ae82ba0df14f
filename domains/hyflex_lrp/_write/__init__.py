"""Exports, drawings, and what a planner is told."""
