"""The instance, the options and the geometry."""
