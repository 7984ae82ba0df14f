"""A run as users ask for it: plugins by name, checked options, and the result."""
