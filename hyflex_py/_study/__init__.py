"""Studies: their designs, their jobs and the workers that run them."""
