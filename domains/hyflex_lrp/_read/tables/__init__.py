"""A planner's own tables: customers, depots, road distances and routes."""
