"""Results and studies as plain data, and their stored formats."""
