"""What a planner is told of an order history, and takes away."""
